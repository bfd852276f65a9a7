/* Nearest neighbours among points, by a k-d tree (Bentley, 1975). */
#ifndef TA_GEOMETRY_NEIGHBOURS_H
#define TA_GEOMETRY_NEIGHBOURS_H

#include "base/pool.h"
#include "geometry/vec.h"

#include <stdint.h>

#define MAX_NEIGHBOURS 8

typedef struct {
    Vec at;
    uint32_t id;
    bool splits_north; /* set by point_tree_build */
} TreePoint;

typedef LIST(TreePoint) PointTree;

/* Reorders the points into a tree. */
void point_tree_build(PointTree *tree);

/* Nearest first. */
typedef struct {
    const TreePoint *points[MAX_NEIGHBOURS];
    double squares[MAX_NEIGHBOURS]; /* of the distances */
    size_t count;
} Neighbours;

Neighbours nearest_points(const PointTree *tree, Vec at, size_t count);

void visit_within(const PointTree *tree, Vec at, double radius,
                  void (*visit)(const TreePoint *point, void *data), void *data);

#endif

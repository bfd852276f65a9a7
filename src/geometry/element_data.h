/* What defines one straight, arc or transition. */
#ifndef TA_GEOMETRY_ELEMENT_DATA_H
#define TA_GEOMETRY_ELEMENT_DATA_H

#include "geometry/shape.h"
#include "geometry/vec.h"

#include <stdbool.h>

/* Curvature is in 1/m, positive to the left. Headings run on past a full turn. */
typedef struct {
    Vec point;
    double heading, curvature;
} Pose;

/* Abeam of a pose, positive to the left. */
static inline Vec point_beside(Pose pose, double offset)
{
    return vec_step(pose.point, vec_left(vec_from_heading(pose.heading)), offset);
}

typedef struct {
    Shape shape; /* of a transition */
    double station, length;
    Vec start;
    double heading;
    double curvature[2]; /* at the start and at the end */
    /* A polynomial's flat derivatives at its two ends; a Viennese bend's lean; a Bezier curve's
     * shape parameter, then what bezier_complete derives. */
    double form[5];
    /* m by which its file's station missed the end of the element before; chaining clears it. */
    double station_gap;
} Element;

#endif

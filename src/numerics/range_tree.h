/* The greatest of values over ranges of places, each in time logarithmic in their number. A tree
 * is used in one of two ways: values at places and questions on ranges, or the other way round. */
#ifndef TA_NUMERICS_RANGE_TREE_H
#define TA_NUMERICS_RANGE_TREE_H

#include "base/pool.h"

typedef struct {
    double value; /* -infinity where there is none */
    size_t owner; /* whatever came with it */
} Peak;

typedef struct {
    Peak *nodes; /* node i covers nodes 2i and 2i + 1, and the places are the last `count` */
    size_t count;
} RangeTree;

/* Without values. False if memory ran out. */
bool range_tree_open(Pool *pool, size_t count, RangeTree *tree);

/* Ranges are [first, end). */
void raise_place(RangeTree *tree, size_t place, Peak peak);
Peak peak_of_range(const RangeTree *tree, size_t first, size_t end);

void raise_range(RangeTree *tree, size_t first, size_t end, Peak peak);
Peak peak_at_place(const RangeTree *tree, size_t place);

#endif

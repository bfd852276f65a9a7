/* Finds the sequence of levels that the samples support, by local edits. */
#ifndef TA_FIT_SEARCH_H
#define TA_FIT_SEARCH_H

#include "fit/edits.h"
#include "fit/holds.h"
#include "fit/noise.h"

typedef struct {
    Context *context;
    Pool *pool; /* of the plan */
    const Samples *samples;
    Noise noise;
    ShapeRule rule;
    Holds holds;
    double progress_from, progress_to;
} Search;

/* Refits every level among its neighbours, leaving the structure as it is. */
bool relax_plan(const Search *search, Plan *plan);

/* Edits around the levels that are not settled, until none helps. */
bool improve_plan(const Search *search, Plan *plan);

/* Gives all ramps the shape that fits best, and sets the rule to it. */
bool choose_shape(Search *search, Plan *plan);

#endif

/* Finds the sequence of levels that the samples support, by local edits. */
#ifndef TA_FIT_SEARCH_H
#define TA_FIT_SEARCH_H

#include "fit/search_terms.h"

/* Refits every level among its neighbours, leaving the structure as it is. */
bool relax_plan(const Search *search, Plan *plan);

/* Edits around the levels that are not settled, until none helps. */
bool improve_plan(const Search *search, Plan *plan);

/* Gives all ramps the shape that fits best, and sets the rule to it. */
bool choose_shape(Search *search, Plan *plan);

#endif

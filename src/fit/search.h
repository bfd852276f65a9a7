/* Finds the sequence of levels that the samples support, by local edits. */
#ifndef TA_FIT_SEARCH_H
#define TA_FIT_SEARCH_H

#include "fit/search_terms.h"

/* Refits every level among its neighbours, leaving the structure as it is. */
bool relax_plan(const LevelSearch *search, LevelChain *plan);

/* Edits around the levels that are not settled, until none helps. */
bool improve_plan(const LevelSearch *search, LevelChain *plan);

/* Gives all ramps the shape that fits best, and sets the rule to it. */
bool choose_shape(LevelSearch *search, LevelChain *plan);

#endif

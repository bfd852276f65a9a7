/* Finds the sequence of levels that the samples support, by local edits. */
#ifndef TA_LEVELS_SEARCH_H
#define TA_LEVELS_SEARCH_H

#include "levels/search_terms.h"

/* Refits every level among its neighbours, leaving the structure as it is. */
bool relax_levels(const LevelSearch *search, LevelChain *chain);

/* Edits around the levels that are not settled, until none helps. */
bool improve_levels(const LevelSearch *search, LevelChain *chain);

/* Gives all ramps the shape that fits best, and puts it in the search's traits. */
bool choose_shape(LevelSearch *search, LevelChain *chain);

#endif

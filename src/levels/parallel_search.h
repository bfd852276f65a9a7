/* Searches a long chain in portions, in parallel. They are cut in long straights, where one side
 * says nothing of the other, and by the data alone, so the thread count does not matter. */
#ifndef TA_LEVELS_PARALLEL_SEARCH_H
#define TA_LEVELS_PARALLEL_SEARCH_H

#include "levels/search.h"

/* As improve_levels on every level, after relax_levels if `relax` is set. */
bool search_levels(const LevelSearch *search, bool relax, LevelChain *chain);

#endif

/* Searches a long plan in portions, in parallel. They are cut in long straights, where one side
 * says nothing of the other, and by the data alone, so the thread count does not matter. */
#ifndef TA_FIT_PORTIONS_H
#define TA_FIT_PORTIONS_H

#include "fit/search.h"

/* As improve_plan on every level, after relax_plan if `relax` is set. */
bool search_plan(const LevelSearch *search, bool relax, LevelChain *plan);

#endif

/* Gives a draft what it needs to carry its traffic. */
#ifndef TA_REALIGN_SEARCH_ADAPTATION_H
#define TA_REALIGN_SEARCH_ADAPTATION_H

#include "design/limits.h"
#include "realign/draft.h"

/* Gives each curve one speed, transitions to the joints that need them, and every level a wanted
 * cant. `traffic` may be NULL. */
void draft_adapt(Draft *draft, const Traffic *traffic);

/* At the bare joint before `own[0]`. */
bool is_ramp_needed(const DraftLevel *own, const Traffic *traffic);

/* Removes the straights that would have to double to reach their least length. Returns how many. */
size_t remove_short_straights(Draft *draft, const Traffic *traffic);

/* The end of the levels from `first` on that turn the same way; for a straight, the next level. */
size_t curve_end(const Draft *draft, size_t first);

#endif

/* Changes a draft's sequence of levels to one that can carry a speed. */
#ifndef TA_REALIGN_ADAPTATION_H
#define TA_REALIGN_ADAPTATION_H

#include "design/limits.h"
#include "realign/draft.h"

/* Gives transitions to the joints that need them at the speed, removes the straights that are
 * shorter than `share` of their least length, and gives every level a wanted cant. */
void draft_adapt(Draft *draft, const Traffic *traffic, double share);

#endif

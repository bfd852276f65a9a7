/* The start's cant line, moved onto the line that is made from it. */
#ifndef TA_REALIGN_CARRIED_CANT_H
#define TA_REALIGN_CARRIED_CANT_H

#include "realign/draft.h"

/* Where a station of the start now lies: at the same share of its element. A joint that has been
 * given a transition goes to the middle of that. */
double moved_station(const Draft *draft, double station);

/* With the cants that the locks set, and with the start's gauge and rotation point. */
bool carry_cant(Pool *pool, const Alignment *start, const Lock *locks, const Draft *draft,
                CantLine *carried);

#endif

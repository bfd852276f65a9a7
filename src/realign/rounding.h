/* Rounds a solved course's values and holds them, keeping to the limits if there is a service. */
#ifndef TA_REALIGN_ROUNDING_H
#define TA_REALIGN_ROUNDING_H

#include "realign/draft.h"

/* `other_way` lists stations; an arc that holds one is rounded to the farther of its two round
 * radii. */
void round_radii(Draft *draft, double step, const Traffic *traffic, const double *other_way,
                 size_t count);

/* Rounds the transitions to a step, which may be NaN, and the cants to 5 mm. Returns whether the
 * course must be solved again. */
bool round_ramps(Draft *draft, double step, const Traffic *traffic);

#endif

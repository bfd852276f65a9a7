/* Rounds a solved draft's values and holds them, keeping to the limits if there is traffic. */
#ifndef TA_REALIGN_ROUNDING_H
#define TA_REALIGN_ROUNDING_H

#include "design/limits.h"
#include "realign/draft.h"

/* `other_way` lists stations; an arc that holds one is rounded to the farther of its two round
 * radii. */
void round_radii(Draft *draft, double step, const Traffic *traffic, const double *other_way,
                 size_t count);

/* Rounds the transitions to a step, which may be NaN, and with traffic the cants to 5 mm. */
void round_ramps(Draft *draft, double step, const Traffic *traffic);

/* After round_ramps: whether the draft can stand without being solved again. */
bool is_still_solved(const Draft *draft, const Traffic *traffic);

#endif

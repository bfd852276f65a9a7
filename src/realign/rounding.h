/* Rounds a solved course's values and holds them, keeping to the limits if there is a service. */
#ifndef TA_REALIGN_ROUNDING_H
#define TA_REALIGN_ROUNDING_H

#include "realign/draft.h"

/* `other_way` lists stations; an arc that holds one is rounded to the farther of its two round
 * radii. */
void round_radii(Course *course, double step, const Service *service, const double *other_way,
                 size_t count);

/* Rounds the transitions to a step, which may be NaN, and the cants to 5 mm. Returns whether the
 * course must be solved again. */
bool round_ramps(Course *course, double step, const Service *service);

#endif

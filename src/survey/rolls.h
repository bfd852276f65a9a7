/* Which rail a measured cant raises. */
#ifndef TA_SURVEY_ROLLS_H
#define TA_SURVEY_ROLLS_H

#include "survey/track.h"

/* Points with a notable cant whose side the curves do not bear out. */
typedef struct {
    size_t count;
    uint32_t record; /* of the first */
} DoubtfulRolls;

/* Turns measured cants, one per point of an ordered track, into the height of the right rail over
 * the left. Those of each run may be signed either way, or be magnitudes; the curves tell which.
 * False if memory ran out. */
bool cants_to_rolls(Pool *pool, const Track *track, double *cants, DoubtfulRolls *doubtful);

#endif

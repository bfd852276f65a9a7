/* Rounds a solved draft's values and holds them, keeping to the limits if there is traffic. */
#ifndef TA_REALIGN_SOLVER_ROUNDING_H
#define TA_REALIGN_SOLVER_ROUNDING_H

#include "design/limits.h"
#include "realign/draft.h"

/* Both leave what is held, do nothing for a step that is NaN, and return how many they rounded. */
size_t round_radii(Draft *draft, double step, const Traffic *traffic);
/* With traffic it also rounds the cants, to 5 mm. */
size_t round_ramps(Draft *draft, double step, const Traffic *traffic);

/* After round_ramps: whether the radii and the ramps suit the rounded cant as they are. */
bool has_fitting_cant(const Draft *draft, const Traffic *traffic);

/* Each frees a value that only rounding holds. */
void release_radius(DraftLevel *own);
void release_ramp(DraftLevel *own);
void release_cant(DraftLevel *own);

/* Holds it as rounding does. */
void hold_radius(DraftLevel *own, double radius);

#endif

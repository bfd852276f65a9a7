/* How well the samples determine a plan, given its sequence of elements. */
#ifndef TA_FIT_STANDARD_ERRORS_H
#define TA_FIT_STANDARD_ERRORS_H

#include "fit/plan.h"
#include "levels/noise.h"

/* Sets the standard errors of the alignment made from the plan, and the standard error across
 * the line at each marker in a gap. */
bool estimate_errors(Context *context, const Samples *samples, const Places *places, Noise noise,
                     const LevelPlan *plan, Alignment *alignment, double *lateral_errors);

#endif

/* Fits a plan's parameters to the samples in true geometry. */
#ifndef TA_FIT_ADJUST_H
#define TA_FIT_ADJUST_H

#include "fit/plan.h"
#include "levels/noise.h"

/* Minimises the orthogonal offsets over the whole line, and updates the samples' stations and
 * offsets. Stops when a step gains less than `precision` in the sum of squares. */
bool adjust_plan(Context *context, Samples *samples, const Places *places, Noise noise,
                 double precision, LevelPlan *plan);

#endif

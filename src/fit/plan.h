/* The fitter's form of a horizontal alignment: a chain of levels, laid on the map. */
#ifndef TA_FIT_PLAN_H
#define TA_FIT_PLAN_H

#include "geometry/alignment.h"
#include "levels/levels.h"

#define MAX_FITTED_CURVATURE 0.2 /* 1/m; a radius of 5 m is a third of the tightest tramway's */

typedef struct {
    LevelChain levels;
    Pose origin; /* at the first level's start */
} LevelPlan;

/* Where each sample lies on the map, in the order of the samples. */
typedef LIST(Vec) Places;

/* The shape that the ramp to `level[0]` really has: a cubic parabola needs a straight at one end.
 */
Shape ramp_shape(const Level *level);

/* Writes at most 2 count - 1 elements, chained from `origin`, and returns how many. */
size_t levels_to_elements(const Level *levels, size_t count, Pose origin, Element *elements);

bool plan_to_alignment(Context *context, Pool *pool, const LevelPlan *plan, Alignment *alignment);

/* Moves the two ends to other stations. `alignment` is that of the plan as it was. */
void plan_set_ends(LevelPlan *plan, const Alignment *alignment, double from, double to);

#endif

/* Condenses a track's points into samples, and develops them. */
#ifndef TA_FIT_PLAN_SAMPLES_H
#define TA_FIT_PLAN_SAMPLES_H

#include "fit/plan.h"
#include "geometry/projection.h"
#include "levels/samples.h"
#include "survey/track.h"

/* From the points alone, relative to `origin`. Also gives the pose at the first sample. */
bool samples_from_points(Context *context, Pool *pool, const Track *track, Vec origin,
                         Samples *samples, Places *places, Pose *start);

/* From the points' feet on an alignment, which is free of the bias of averaging round a curve. */
bool samples_from_feet(Context *context, Pool *pool, const Track *track, const Foot *feet,
                       const Alignment *alignment, Samples *samples, Places *places);

#endif

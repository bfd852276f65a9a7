/* Finds the stretches, such as woods, in which the error is larger than elsewhere. */
#ifndef TA_LEVELS_LOCAL_SCALE_H
#define TA_LEVELS_LOCAL_SCALE_H

#include "levels/noise.h"

/* Sets each sample's `scale` from the offsets. It is 1 where the survey is at its usual best, and
 * so everywhere unless the error clearly changes. */
bool find_local_scales(Context *context, Noise noise, Samples *samples);

#endif

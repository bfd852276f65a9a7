/* A first plan, by penalised change-point search on the developed line. */
#ifndef TA_FIT_SEGMENT_H
#define TA_FIT_SEGMENT_H

#include "fit/samples.h"

/* `sigma` is the standard deviation of a usual sample, taken as independent. */
bool segment(Context *context, Pool *pool, const Samples *samples, double sigma, Shape shape,
             LevelChain *plan);

#endif

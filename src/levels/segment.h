/* A first chain, by penalised change-point search on the developed line. */
#ifndef TA_LEVELS_SEGMENT_H
#define TA_LEVELS_SEGMENT_H

#include "levels/rules.h"

/* `sigma` is the standard deviation of a usual sample, taken as independent. */
bool segment(Context *context, Pool *pool, const LevelRules *rules, const Samples *samples,
             double sigma, Shape shape, LevelChain *chain);

#endif

/* What a search goes by. */
#ifndef TA_FIT_SEARCH_TERMS_H
#define TA_FIT_SEARCH_TERMS_H

#include "fit/customs.h"
#include "fit/holds.h"
#include "fit/noise.h"

typedef struct {
    Context *context;
    Pool *pool; /* of the plan */
    const Samples *samples;
    Noise noise;
    ShapeRule rule;
    Holds holds;
    double progress_from, progress_to;
} LevelSearch;

#endif

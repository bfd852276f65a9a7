/* What a search goes by. */
#ifndef TA_LEVELS_SEARCH_TERMS_H
#define TA_LEVELS_SEARCH_TERMS_H

#include "levels/holds.h"
#include "levels/noise.h"
#include "levels/rules.h"

typedef struct {
    Context *context;
    Pool *pool; /* of the chain */
    const Samples *samples;
    Noise noise;
    const LevelRules *rules;
    LineTraits traits;
    Holds holds;
    double progress_from, progress_to; /* the part of the context's stage that it stands for */
} LevelSearch;

#endif

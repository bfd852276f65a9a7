/* A fit that the user overrules in places. */
#ifndef TA_STAGES_FIT_HINT_STAGE_H
#define TA_STAGES_FIT_HINT_STAGE_H

#include "stages/fit/fit_stage.h"

extern const Option HINTS;

/* As fit_survey, but it follows --hints, checks that each is met, and says how it was read. */
bool fit_with_hints(Run *run, SurveyFit *fitting);

#endif

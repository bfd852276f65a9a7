/* What the summary says of true arcs. */
#ifndef TA_STAGES_FIT_TRUE_ARCS_H
#define TA_STAGES_FIT_TRUE_ARCS_H

#include "stages/fit/survey_fit.h"
#include "stages/survey/survey_stage.h"

/* Says what was taken as drawn, and where that has kinks. */
void tell_of_true_arcs(Run *run, const SurveyFit *fitting);

#endif

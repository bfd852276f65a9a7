/* Fitting a survey's tracks, for the algorithms that start from it. */
#ifndef TA_STAGES_FIT_FIT_STAGE_H
#define TA_STAGES_FIT_FIT_STAGE_H

#include "stages/fit/survey_fit.h"
#include "stages/survey/order_stage.h"

extern const Option FITTED_SHAPE, TOLERANCE;
extern const Layer STRETCHES_LAYER, SOURCES_LAYER;

/* Fits `fitting->survey`, and names the alignments. */
bool fit_survey(Run *run, SurveyFit *fitting);
bool fit_survey_around(Run *run, SurveyFit *fitting, PlacedHints hints);

/* The alignments of all parts of all tracks. */
bool fitted_alignments(Run *run, const SurveyFit *fitting, Alignments *alignments);

/* Both write their layer if it is wanted, and add to the summary. */
bool write_fitted_slews(Run *run, const SurveyFit *fitting);
bool write_stretches(Run *run, const SurveyFit *fitting);
/* Likewise, with the stations, kilometrage and names of other alignments along the same track. */
bool write_stretches_along(Run *run, const SurveyFit *fitting, const Alignments *lines);

/* Writes its layer if it is wanted and the survey is drawn lines. */
bool write_sources(Run *run, const SurveyFit *fitting);

#endif

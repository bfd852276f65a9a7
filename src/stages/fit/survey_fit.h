/* A survey with the fits of its tracks. */
#ifndef TA_STAGES_FIT_SURVEY_FIT_H
#define TA_STAGES_FIT_SURVEY_FIT_H

#include "fit/drawn/as_drawn.h"
#include "io/survey/survey.h"

typedef struct {
    Survey survey;
    const Alignments *stored; /* as in FitOptions; given by the caller */
    FitOptions options;
    TrackFit *tracks; /* without parts where a track is left out */
    Linework linework;
    AsDrawn *as_drawn; /* by track */
} SurveyFit;

#endif

/* An ordered survey, cleaned and given stations without a fit. */
#ifndef TA_STAGES_SURVEY_CHORD_STAGE_H
#define TA_STAGES_SURVEY_CHORD_STAGE_H

#include "stages/survey/order_stage.h"
#include "survey/chord.h"

typedef struct {
    Cleaned cleaned;
    double *stations; /* per point; NULL for a track that is left out */
} Measured;

/* Makes one per track. */
bool measure_survey(Run *run, Survey *survey, Measured **measured);

#endif

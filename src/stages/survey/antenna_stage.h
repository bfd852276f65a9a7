/* From antennas and rails to the axis of the track. */
#ifndef TA_STAGES_SURVEY_ANTENNA_STAGE_H
#define TA_STAGES_SURVEY_ANTENNA_STAGE_H

#include "stages/survey/survey_stage.h"

extern const Option OFFSETS, RAILS, CANT_FROM;

/* Moves the points of an ordered survey as the options say, and merges the tracks that were
 * given offsets. `design` may be empty. Sets `moves`, by record, to the left. */
bool centre_survey(Run *run, Survey *survey, const Alignments *design, double *moves);

#endif

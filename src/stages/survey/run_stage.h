/* Takes the runs of a survey together, and tells the user what that did. */
#ifndef TA_STAGES_SURVEY_RUN_STAGE_H
#define TA_STAGES_SURVEY_RUN_STAGE_H

#include "stages/survey/survey_stage.h"
#include "survey/ordering/order.h"

/* Replaces the ordered tracks of the files by the tracks on the ground. The points of several runs
 * are moved onto each other, and `survey->surveyed` keeps where they were. */
bool combine_runs(Run *run, Survey *survey, const Ordering *orderings);

/* Merges the runs that combine_runs kept apart for --offsets, once they are one track's. */
bool combine_centred_runs(Run *run, Survey *survey);

#endif

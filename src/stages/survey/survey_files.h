/* Several files as one survey. */
#ifndef TA_STAGES_SURVEY_SURVEY_FILES_H
#define TA_STAGES_SURVEY_SURVEY_FILES_H

#include "stages/survey/survey_stage.h"

/* Adds the inputs after the first to `survey`, if the algorithm takes several. The tracks of each
 * file stay its own. */
bool take_further_surveys(Run *run, Survey *survey);

/* Where any number of surveys may come before the output, a call that forgets the output would
 * replace the last of them. This fails if the output exists and holds a survey. */
bool check_output_is_no_survey(Run *run, const char *output);

/* For the declaration of an algorithm that takes them. */
#define SEVERAL_SURVEYS .several_surveys = true, .check_target = check_output_is_no_survey

#endif

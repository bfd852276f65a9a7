/* Several files as one survey. */
#ifndef TA_ALGORITHMS_SURVEY_FILES_H
#define TA_ALGORITHMS_SURVEY_FILES_H

#include "algorithms/intake.h"

/* Adds the inputs after the first to `survey`, if the algorithm takes several. The tracks of each
 * file stay its own. */
bool take_further_surveys(Run *run, Survey *survey);

/* Where any number of surveys may come before the output, a call that forgets the output would
 * replace the last of them. This fails if the output exists and holds a survey. */
bool check_output_is_no_survey(Run *run, const char *output);

#endif

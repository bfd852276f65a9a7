/* Reads a survey from any file into tracks, in the working CRS and in the order of the file. */
#ifndef TA_IO_SURVEY_SURVEY_INPUT_H
#define TA_IO_SURVEY_SURVEY_INPUT_H

#include "io/survey/survey.h"

/* NULL where not given. */
typedef struct {
    const char *crs, *output_crs, *columns, *where, *group_by;
    Crs working;           /* that of an input read earlier, if any; it outranks output_crs */
    bool wants_directions; /* so a layer of straights goes before one of points */
} SurveyRequest;

bool read_survey(Context *context, const char *input, const SurveyRequest *request, Survey *survey);

#endif

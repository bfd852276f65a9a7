/* Weights and statuses from what a receiver says of its own fixes. */
#ifndef TA_IO_SURVEY_FIXES_H
#define TA_IO_SURVEY_FIXES_H

#include "io/survey/survey.h"

/* `points` are by record. `heading` is that of the column of fix types. */
bool weigh_fixes(Context *context, const Survey *survey, const char *heading, TrackPoint *points);

#endif

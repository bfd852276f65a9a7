/* Weights and statuses from what a receiver says of its own fixes. */
#ifndef TA_IO_SURVEY_FIXES_H
#define TA_IO_SURVEY_FIXES_H

#include "io/survey/survey.h"

/* `points` are by record. `heading` is that of the column of fix types, and `numbering` what the
 * user says of its codes. */
bool weigh_fixes(Context *context, Survey *survey, const char *heading, FixNumbering numbering,
                 TrackPoint *points);

#endif

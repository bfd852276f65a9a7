/* Whether a survey's codes of fix are NMEA's or RTKLIB's. */
#ifndef TA_IO_SURVEY_FIX_NUMBERING_H
#define TA_IO_SURVEY_FIX_NUMBERING_H

#include "io/survey/survey.h"

/* By the stated accuracies, the column's heading or the codes themselves. It notes what it chose,
 * and warns if that is a guess on which the choice of points depends. */
FixNumbering choose_numbering(Context *context, const Survey *survey, const char *heading);

#endif

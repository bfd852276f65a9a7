/* Points along the long segments of a drawn line. */
#ifndef TA_SURVEY_FILLING_H
#define TA_SURVEY_FILLING_H

#include "survey/track.h"

/* Fills long straight segments with points that have no record, as they would otherwise count as
 * gaps. */
bool fill_drawn(Context *context, Track *track);

#endif

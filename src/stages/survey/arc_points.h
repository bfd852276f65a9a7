/* Points along the true arcs among drawn lines. */
#ifndef TA_STAGES_SURVEY_ARC_POINTS_H
#define TA_STAGES_SURVEY_ARC_POINTS_H

#include "io/survey/survey.h"

/* Finds the circle through the three points of each arc, in the working CRS, and adds points along
 * it. */
bool trace_arcs(Context *context, Survey *survey);

#endif

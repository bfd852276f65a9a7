/* Connects the lines of a network that meet without sharing a vertex. */
#ifndef TA_SURVEY_DRAWING_MEETING_H
#define TA_SURVEY_DRAWING_MEETING_H

#include "survey/drawing/network.h"

typedef struct {
    double longest; /* m */
    bool one_track; /* the lines are said to be one, so a gap may be of any length and hide a curve
                     */
} GapRule;

/* Ties each free end to the end or the segment that it touches. Then lays an edge across each gap
 * that is small or in line. */
bool connect_lines(Context *context, Network *network, GapRule rule);

#endif

/* A track that was drawn as lines. */
#ifndef TA_SURVEY_DRAWN_H
#define TA_SURVEY_DRAWN_H

#include "survey/track.h"

/* Joins the lines, whose number `pieces` gives by record. `longest_link` is between two lines. */
bool join_drawn(Context *context, Track *track, const uint32_t *pieces, double *longest_link);

#endif

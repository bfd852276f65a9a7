/* Points along the segments of a drawn line. They stand for what the drawing says between its
 * vertices, and are never evidence of its accuracy. */
#ifndef TA_SURVEY_DRAWING_FILLING_H
#define TA_SURVEY_DRAWING_FILLING_H

#include "survey/track.h"

/* The ends of a route have no record either, but they are its vertices. */
static inline bool is_filled(const Track *track, size_t index)
{
    return track->points[index].record == NO_RECORD && index > 0 && index + 1 < track->count;
}

/* Fills the longer segments with points that have no record. They lie on an arc where the vertices
 * around describe one, and otherwise on the segment. Their weight is 1 over the variance, in square
 * metres, with which each should hold the line. */
bool fill_drawn(Context *context, Track *track);

/* Whether the vertices are many and evenly stepped, as a receiver logs them. */
bool looks_logged(const Track *track);

/* The share of the length in segments that are far longer than usual, and continue their
 * neighbours as a straight would. */
double long_straight_share(const Track *track);

#endif

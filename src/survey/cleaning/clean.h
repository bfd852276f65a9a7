/* Finds the points that follow a smooth track, with no model of that track. */
#ifndef TA_SURVEY_CLEANING_CLEAN_H
#define TA_SURVEY_CLEANING_CLEAN_H

#include "survey/track.h"

#define MIN_TRACK_PLACES 5 /* the fewest that show a roughness */

typedef struct {
    Sections sections; /* parted where the points jump for good, or turn back */
    double spacing;    /* typical, between distinct places, m */
    double noise;      /* typical, white, across the track, m */
    double gap_length; /* typical of the shortest gap, m; is_gap judges each step */
    double stride;     /* for is_gap: the longest step that the survey takes by habit, m, or 0 */
} Cleaned;

/* Marks spikes and bursts of false fixes, and lowers the share of points at stops.
 * Fails if the points are too few or follow no track. */
bool clean_track(Context *context, Track *track, Cleaned *cleaned);

#endif

/* Finds the points that follow a smooth track, with no model of that track. */
#ifndef TA_SURVEY_CLEAN_H
#define TA_SURVEY_CLEAN_H

#include "survey/track.h"

#define MIN_TRACK_PLACES 5

typedef struct {
    Sections sections; /* parted where the points jump for good, or turn back */
    double spacing;    /* between distinct places, m */
    double noise;      /* white, across the track, m */
    double gap_length; /* a longer step between used points is a gap, m */
} Cleaned;

/* Marks spikes and bursts of false fixes, and lowers the share of points at stops.
 * Fails if the points are too few or follow no track. */
bool clean_track(Context *context, Track *track, Cleaned *cleaned);

#endif

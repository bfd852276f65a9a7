/* Tells the points of an alignment's own track from those of the tracks beside it, in whatever
 * order they were surveyed. */
#ifndef TA_SURVEY_OTHER_TRACKS_H
#define TA_SURVEY_OTHER_TRACKS_H

#include "survey/track.h"

/* A used point, as seen from the alignment. */
typedef struct {
    double station, offset;
    TrackPoint *point;
} Sighting;

typedef struct {
    size_t count;    /* of points */
    double from, to; /* stations */
    double farthest; /* from the alignment, m */
} OtherTracks;

/* Where lines of points run side by side, all but the one nearest to the alignment become unused,
 * as far as they can be followed. Sorts the sightings by station. */
OtherTracks set_aside_other_tracks(Sighting *sightings, size_t count);

/* Whether sightings in order of station jump from side to side by a gauge or more. */
bool lie_on_two_rails(const Sighting *sightings, size_t count);

#endif

/* Joins pieces of a track end to end, preferring links that run straight on. */
#ifndef TA_SURVEY_ORDERING_JOINING_H
#define TA_SURVEY_ORDERING_JOINING_H

#include "survey/track.h"

typedef struct {
    double before, after; /* total length of the links between the pieces, m */
    double longest;       /* link after joining, m */
} Joining;

/* Rearranges the track, which the pieces cover in their order. Most of its length keeps its
 * direction. It stays as it is unless the links shrink to `share` of their length or less.
 * False if memory ran out. */
bool join_pieces(Pool *pool, Track *track, Sections pieces, double share, Joining *joining);

#endif

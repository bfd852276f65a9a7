/* From where an antenna or a prism was to the axis of the track. Tracks must be in order. */
#ifndef TA_SURVEY_OFFSETS_H
#define TA_SURVEY_OFFSETS_H

#include "survey/track.h"

/* Moves each point to the left by its own distance. False if memory ran out. */
bool shift_left(Pool *pool, Track *track, const double *distances);

typedef struct {
    double offset;   /* of the other track to the left, by the median; NaN if it is nowhere near */
    bool is_opposed; /* it runs the other way */
} Beside;

bool find_beside(Pool *pool, const Track *track, const Track *other, Beside *beside);

#endif

/* Surveyed track that no alignment covers. */
#ifndef TA_FIT_UNCOVERED_H
#define TA_FIT_UNCOVERED_H

#include "fit/fitted_track.h"
#include "geometry/outline.h"

/* Describes what lies before part `next`, which may be one past the last, and returns whether it
 * is a stretch. Between two parts it always is; beyond an end, only if points mark track there. */
bool find_uncovered(const Track *track, const TrackFit *fit, size_t next, Stretch *stretch);

/* Draws a stretch that is not fitted: through its points, without spikes, if they form a line, and
 * otherwise straight from end to end. False means no memory. */
bool outline_uncovered(Pool *pool, const Track *track, const Stretch *stretch, Outline *outline);

#endif

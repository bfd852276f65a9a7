/* Ends of a sparse survey whose course rests on their last point alone. */
#ifndef TA_FIT_LONE_ENDS_H
#define TA_FIT_LONE_ENDS_H

#include "fit/fitted_track.h"

/* A blunder in the last point looks like the start of a curve, and nothing beyond it tells which
 * it is. Returns whether the line bends for that point, or a neighbour was rejected in its favour,
 * and describes the last step if so. `way` is -1 for the start of the part and 1 for its end. */
bool find_lone_end(const Track *track, const TrackFit *fit, size_t part, int way, Stretch *stretch);

#endif

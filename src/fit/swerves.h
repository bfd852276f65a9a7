/* Where a line bends one way and back for a few sparse points. Two wrong points in a row look just
 * so, and bear each other out against every test for a single one. */
#ifndef TA_FIT_SWERVES_H
#define TA_FIT_SWERVES_H

#include "fit/fitted_track.h"

/* Appends those of a part to the fit's stretches, unless one is listed there already. False if
 * memory ran out. */
bool find_swerves(Pool *pool, const Track *track, TrackFit *fit, size_t part);

#endif

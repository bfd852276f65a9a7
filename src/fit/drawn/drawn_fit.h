/* Fits a track that was drawn as a line. */
#ifndef TA_FIT_DRAWN_DRAWN_FIT_H
#define TA_FIT_DRAWN_DRAWN_FIT_H

#include "fit/track_fit.h"

/* As fit_track. */
bool fit_drawn(Context *context, Track *track, const FitOptions *options, TrackFit *fit);

#endif

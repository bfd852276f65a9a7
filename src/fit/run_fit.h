/* Fits a track in the way that suits it. The runs of a survey are merged before this. */
#ifndef TA_FIT_RUN_FIT_H
#define TA_FIT_RUN_FIT_H

#include "fit/fit.h"

/* As fit_track. */
bool fit_runs(Context *context, Track *track, const FitOptions *options, TrackFit *fit);

#endif

#include "fit/run_fit.h"

#include "fit/drawn_fit.h"

bool fit_runs(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    if (track->count > 0 && track->points[0].drawn)
        return fit_drawn(context, track, options, fit);
    return fit_track(context, track, options, fit);
}

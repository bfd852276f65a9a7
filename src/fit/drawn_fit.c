#include "fit/drawn_fit.h"

bool fit_drawn(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    return fit_track(context, track, options, fit);
}

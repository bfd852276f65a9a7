/* From the points of one track to its alignments, with what is doubtful about them. */
#ifndef TA_FIT_TRACK_FIT_H
#define TA_FIT_TRACK_FIT_H

#include "fit/fitted_track.h"

/* Adds to the stations of a part, and of its points' feet. */
void part_restation(TrackPart *part, Foot *feet, double shift);

/* Cleans the track and fits it. The result lives in the context's pool. */
bool fit_track(Context *context, Track *track, const FitOptions *options, TrackFit *fit);

#endif

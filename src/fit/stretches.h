/* Finds where a fitted line rests on little data or misses it. */
#ifndef TA_FIT_STRETCHES_H
#define TA_FIT_STRETCHES_H

#include "fit/fitted_track.h"

/* The gap between two used points of a line, whose feet are at `from` and `to`.
 * `hidden` is the number of the line's parameters that no point sees. */
typedef struct {
    size_t hidden;
    double error;
} GapEvidence;

GapEvidence gap_evidence(const PartFit *line, double from, double to);

/* Whether the two sides of a gap determine the line within it, with a check to spare. */
bool gap_is_determined(const PartFit *line, GapEvidence evidence);

/* Lists the fit's doubtful stretches and completes the evidence of its elements. */
bool find_stretches(Context *context, const Track *track, TrackFit *fit);

#endif

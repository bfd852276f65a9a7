/* Finds where a fitted line followed a receiver that had lost its way. */
#ifndef TA_FIT_RECEIVER_DRIFT_H
#define TA_FIT_RECEIVER_DRIFT_H

#include "fit/part.h"

/* A receiver that recovers from an outage drifts smoothly by metres, which only shows once it is
 * fitted, as short tight arcs in a line that has no tight curve. Sets aside the points around
 * them, and returns whether there were any. The line is that of `section`. */
bool set_aside_kinks(const PartFit *line, const Foot *feet, Track *track, Section section);

#endif

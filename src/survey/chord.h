/* Heading and curvature by the moving chord (Koc). */
#ifndef TA_SURVEY_CHORD_H
#define TA_SURVEY_CHORD_H

#include "survey/cleaning/clean.h"

/* Distance along the used points from `start`, free of the noise that adds up over short steps.
 * Other points get the station of the place they are nearest to in the sequence. */
bool measure_stations(Context *context, const Track *track, const Cleaned *cleaned, double start,
                      double *stations);

/* Both NaN at a point that is not used or is within a chord of an end or a gap. */
typedef struct {
    double heading, curvature;
} ChordReading;

/* One reading per point, in time linear in the points whatever the chord. */
bool moving_chord(Context *context, const Track *track, const Cleaned *cleaned, double chord,
                  ChordReading *readings);

/* The shortest round chord that reads the track's tighter curves clear of the noise. */
bool choose_chord(Context *context, const Track *track, const Cleaned *cleaned, double *chord);

#endif

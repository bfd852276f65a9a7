/* The noises that decisions rest on. They differ from the measured one, as real error is never
 * quite like its model. */
#ifndef TA_FIT_NOISE_POLICY_H
#define TA_FIT_NOISE_POLICY_H

#include "levels/noise.h"

/* For the first search: that of a worn track, so that it finds only what is beyond doubt. `white`
 * is that of a sample. */
Noise first_noise(double white, double spacing);

/* Real error has steps and kinks, which a smooth model of it would take for geometry. */
Noise roughened_noise(Noise noise);

/* For deciding which elements are real. */
Noise deciding_noise(Noise measured, const Samples *samples);

/* Likewise, from the user's tolerance in metres. */
Noise tolerated_noise(Noise measured, double tolerance, double spacing);

/* For deciding which elements are proven. */
Noise doubting_noise(Noise measured);

/* Whether two noises would weigh evidence alike, at short range and at long. */
bool noises_are_alike(Noise a, Noise b, double spacing);

#endif

/* Measures the error of the samples. */
#ifndef TA_FIT_NOISE_ESTIMATE_H
#define TA_FIT_NOISE_ESTIMATE_H

#include "fit/noise.h"

/* By restricted maximum likelihood from what the plan leaves unexplained. `noise` holds a guess
 * on entry. `freedom` is set to the number of samples beyond those that the plan uses up. */
bool estimate_noise(Context *context, const Samples *samples, const LevelChain *plan, Noise *noise,
                    double *freedom);

/* A short line bends to its smooth error, which then goes unseen. This raises an estimate to the
 * worst that is nearly as likely, which is what standard errors should rest on. */
bool allow_for_unseen_noise(Context *context, const Samples *samples, const LevelChain *plan,
                            Noise *noise);

#endif

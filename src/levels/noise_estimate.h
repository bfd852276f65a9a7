/* Measures the error of the samples. */
#ifndef TA_LEVELS_NOISE_ESTIMATE_H
#define TA_LEVELS_NOISE_ESTIMATE_H

#include "levels/noise.h"
#include "levels/rules.h"

/* By restricted maximum likelihood from what the chain leaves unexplained. `noise` holds a guess
 * on entry. `freedom` is set to the number of samples beyond those that the chain uses up. */
bool estimate_noise(Context *context, const LevelRules *rules, const Samples *samples,
                    const LevelChain *chain, Noise *noise, double *freedom);

/* The -2 log likelihood of the samples, by which chains with different noises can be compared once
 * their structure's cost is added. It covers all samples only if they are a few thousand. */
bool measure_misfit(Context *context, const LevelRules *rules, const Samples *samples,
                    const LevelChain *chain, Noise noise, double *misfit);

/* A short line bends to its smooth error, which then goes unseen. This raises an estimate to the
 * worst that is nearly as likely, which is what standard errors should rest on. */
bool allow_for_unseen_noise(Context *context, const LevelRules *rules, const Samples *samples,
                            const LevelChain *chain, Noise *noise);

#endif

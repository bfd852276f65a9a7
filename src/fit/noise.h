/* The error of samples across the track: white noise plus a smooth part, wear and multipath,
 * with Matern 3/2 covariance wander^2 (1 + d / reach) exp(-d / reach) at a distance d. */
#ifndef TA_FIT_NOISE_H
#define TA_FIT_NOISE_H

#include "fit/samples.h"

typedef struct {
    double white;  /* standard deviation of a sample of weight 1, m */
    double wander; /* standard deviation of the smooth part, m */
    double reach;  /* m */
} Noise;

/* One step of the Kalman filter that turns the errors into independent ones of variance 1. */
typedef struct {
    double carry[2][2]; /* takes the state from the sample before */
    double gain[2];
    double scale; /* 1 / standard deviation of the innovation; 0 at a marker */
} Filter;

void noise_filters(Noise noise, const Sample *samples, size_t count, Filter *filters);

/* By restricted maximum likelihood from what the plan leaves unexplained. */
bool estimate_noise(Context *context, const Samples *samples, const Plan *plan, Noise *noise);

#endif

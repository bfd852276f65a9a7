/* The error of samples across the track: white noise plus two smooth parts, each with the Matern
 * 3/2 covariance size^2 (1 + d / reach) exp(-d / reach) at a distance d. A sample's `scale`
 * multiplies the white noise, and those smooth parts that depend on the surroundings too. */
#ifndef TA_LEVELS_NOISE_H
#define TA_LEVELS_NOISE_H

#include "levels/samples.h"

/* Standard deviations and reaches, in metres. */
typedef struct {
    double white;              /* of a sample of weight 1 */
    double wander, reach;      /* multipath and wear */
    double drift, drift_reach; /* of a receiver, and creep of the track */
    bool wander_is_steady;     /* it does not grow with a sample's scale */
    bool drift_is_local;       /* it does */
} Noise;

static inline Noise scaled_noise(Noise noise, double factor)
{
    noise.white *= factor;
    noise.wander *= factor;
    noise.drift *= factor;
    return noise;
}

/* How one smooth part's value and slope are predicted and corrected. */
typedef struct {
    double carry[2][2]; /* takes them from the sample before */
    double size;        /* the part's share in the sample is this times the value */
    double gain[2];
} KalmanPart;

/* One step of the Kalman filter that turns the errors into independent ones of variance 1. */
typedef struct {
    KalmanPart wander, drift;
    double scale; /* 1 / standard deviation of the innovation; 0 at a marker */
} KalmanStep;

void noise_filters(Noise noise, const Sample *samples, size_t count, KalmanStep *filters);

/* Of the errors of two samples, which may be the same one. Neither may be a marker. */
double noise_covariance(Noise noise, const Sample *a, const Sample *b);

#endif

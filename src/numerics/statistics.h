/* Order statistics, running moments and seeded random numbers. */
#ifndef TA_NUMERICS_STATISTICS_H
#define TA_NUMERICS_STATISTICS_H

#include <stddef.h>
#include <stdint.h>

/* A normal distribution's standard deviation over its median absolute value. */
#define MAD_TO_SIGMA 1.4826

/* The value with this share of the others below it. Reorders `values`; 0 if there are none. */
double quantile(double *values, size_t count, double share);

static inline double median(double *values, size_t count)
{
    return quantile(values, count, 0.5);
}

/* Start from {0}. */
typedef struct {
    size_t count;
    double mean, spread; /* spread is the sum of squared deviations */
    double largest;      /* in magnitude, with its sign */
} Moments;

void moments_add(Moments *moments, double value);
/* Both are NaN with too few values. */
double moments_deviation(const Moments *moments);
double moments_rms(const Moments *moments);

/* SplitMix64 (Steele, Lea and Flood, 2014): the same stream on every platform. */
typedef struct {
    uint64_t state;
} Random;

double random_uniform(Random *random, double low, double high);
double random_normal(Random *random);

#endif

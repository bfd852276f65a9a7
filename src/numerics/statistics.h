/* Order statistics and running moments. */
#ifndef TA_NUMERICS_STATISTICS_H
#define TA_NUMERICS_STATISTICS_H

#include "numerics/random.h"

#include <stddef.h>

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

#endif

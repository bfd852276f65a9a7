/* Arithmetic on arrays of numbers. */
#ifndef TA_NUMERICS_VECTORS_H
#define TA_NUMERICS_VECTORS_H

#include <stddef.h>

static inline double dot_product(const double *a, const double *b, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline void add_scaled(double *to, const double *from, double factor, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] += factor * from[i];
}

#endif

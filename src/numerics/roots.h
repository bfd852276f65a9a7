/* Solving one equation. */
#ifndef TA_NUMERICS_ROOTS_H
#define TA_NUMERICS_ROOTS_H

#include <math.h>

/* A root between two values, by bisection to full precision; NaN unless the function changes sign
 * there. The last call is at the root. */
static inline double bisect(double (*function)(double, void *), void *data, double low, double high)
{
    double at_low = function(low, data);
    if (!(at_low * function(high, data) <= 0))
        return NAN;
    for (int i = 0; i < 60 && at_low != 0; i++) {
        double middle = (low + high) / 2;
        *(function(middle, data) * at_low > 0 ? &low : &high) = middle;
    }
    function(low, data);
    return low;
}

#endif

/* Solving one equation. */
#ifndef TA_NUMERICS_ROOTS_H
#define TA_NUMERICS_ROOTS_H

#include <math.h>

#define HALVINGS 60 /* a few more than a double has bits */

/* A root between two values, by bisection to full precision; NaN unless the function changes sign
 * there. The last call is at the root. */
static inline double bisect(double (*function)(double, void *), void *data, double low, double high)
{
    double at_low = function(low, data);
    if (!(at_low * function(high, data) <= 0))
        return NAN;
    for (int i = 0; i < HALVINGS && at_low != 0; i++) {
        double middle = (low + high) / 2;
        if (function(middle, data) * at_low > 0)
            low = middle;
        else
            high = middle;
    }
    function(low, data);
    return low;
}

#endif

/* Small arithmetic on numbers. */
#ifndef TA_BASE_SCALAR_H
#define TA_BASE_SCALAR_H

#include <math.h>

#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

static inline double square(double value)
{
    return value * value;
}
/* Unlike fmin and fmax these compile to one instruction; they are not for NaN. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}
static inline double greater(double a, double b)
{
    return a > b ? a : b;
}
static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

#endif

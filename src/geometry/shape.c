#include "geometry/shape.h"

#include "geometry/vec.h"

#include <stddef.h>

const char *const SHAPE_NAMES[] = {"clothoid", "bloss",      "cosine",     "sine",
                                   "helmert",  "cubic",      "polynomial", "viennese",
                                   "c-bezier", "ph-quintic", NULL};

static Ramp helmert_ramp(double t)
{
    if (t < 0.5)
        return (Ramp){2 * t * t, 2 * t * t * t / 3, square(t * t) / 6};
    double u = 1 - t;
    return (Ramp){1 - 2 * u * u, t - 0.5 + 2 * u * u * u / 3,
                  square(t - 0.5) / 2 + 1.0 / 48 - square(u * u) / 6};
}

Ramp shape_ramp(Shape shape, double t)
{
    double t2 = t * t;
    switch (shape) {
    case SHAPE_BLOSS:
        return (Ramp){t2 * (3 - 2 * t), t2 * t * (1 - t / 2), t2 * t2 * (0.25 - t / 10)};
    case SHAPE_COSINE: {
        double value = (1 - cos(PI * t)) / 2;
        return (Ramp){value, t / 2 - sin(PI * t) / (2 * PI), t2 / 4 - value / (PI * PI)};
    }
    case SHAPE_SINE: {
        double value = t - sin(2 * PI * t) / (2 * PI);
        return (Ramp){value, t2 / 2 + (cos(2 * PI * t) - 1) / (4 * PI * PI),
                      t2 * t / 6 - value / (4 * PI * PI)};
    }
    case SHAPE_HELMERT:
        return helmert_ramp(t);
    case SHAPE_VIENNESE:
        return (Ramp){t2 * t2 * (35 + t * (-84 + t * (70 - 20 * t))),
                      t2 * t2 * t * (7 + t * (-14 + t * (10 - 2.5 * t))),
                      t2 * t2 * t2 * (7.0 / 6 + t * (-2 + t * (1.25 - 2.5 / 9 * t)))};
    default:
        return (Ramp){t, t2 / 2, t2 * t / 6};
    }
}

/* The shift is L^2 / R times (G2(1) - 1/8), which is 1/24 for the clothoid. */
double shape_equivalent_length(Shape shape)
{
    return sqrt(1 / (24 * (shape_ramp(shape, 1).second_integral - 0.125)));
}

/* The ramp is a tail sum of Bernstein polynomials, and its integral one of the next degree. */
Ramp polynomial_ramp(int start, int end, double t)
{
    Ramp ramp = {0, 0, NAN};
    int degree = start + end + 1;
    double binomial = 1;
    for (int k = 0; k <= degree; k++) {
        double term = binomial * pow(t, k) * pow(1 - t, degree - k);
        ramp.value += k > start ? term : 0;
        ramp.integral += k > start ? term * t * (k - start) / (k + 1) : 0;
        binomial *= (double)(degree - k) / (k + 1);
    }
    return ramp;
}

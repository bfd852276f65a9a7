#include "io/alignment/digits.h"

#include <float.h>

#define MOST_DECIMALS 10  /* more are of no account, even in radians */
#define LEAST_WITNESSES 3 /* fewer numbers with a last digit may just have been chosen so */
/* No program rounds more coarsely, so numbers that are all rounder were chosen, and are exact. */
#define COARSEST_LENGTH 0.01  /* m */
#define COARSEST_RADIUS 0.001 /* m; those of parallel tracks are chosen to the centimetre */
#define COARSEST_ANGLE 1e-4   /* rad */
/* Lengths are often rounded to the millimetre beside exact points. Any that are rounder than that,
 * and than the points by over two digits, were chosen. */
#define USUAL_LENGTH 0.001 /* m */
#define LENGTH_OVER_POINT 100

void count_digits(Digits *digits, double value)
{
    int decimals = 0;
    if (!isfinite(value))
        return;
    for (; decimals < MOST_DECIMALS; decimals++) {
        double scaled = value * pow(10, decimals);
        if (fabs(scaled - round(scaled)) <= 4 * DBL_EPSILON * fabs(scaled))
            break;
    }
    if (decimals > digits->decimals)
        *digits = (Digits){.decimals = decimals};
    digits->count += decimals == digits->decimals;
}

static double last_digit(Digits digits, double unit, double coarsest)
{
    double step = unit * pow(10, -digits.decimals);
    if (digits.count == 0 || step > 2 * coarsest)
        return 0;
    return digits.count < LEAST_WITNESSES ? lesser(step, coarsest / 10) : step;
}

Rounding rounding_of(const PlanDigits *digits, double length_unit, double angle_unit)
{
    double east = last_digit(digits->east, length_unit, COARSEST_LENGTH);
    double north = last_digit(digits->north, length_unit, COARSEST_LENGTH);
    double centre = last_digit(digits->centre, length_unit, COARSEST_LENGTH);
    double point = greater(greater(east, north), centre);
    double length = last_digit(digits->length, length_unit, COARSEST_LENGTH);
    Digits radius = digits->radius;
    radius.count *= LEAST_WITNESSES; /* a line may have only one */
    return (Rounding){.point = point,
                      .length = lesser(length, greater(LENGTH_OVER_POINT * point, USUAL_LENGTH)),
                      .radius = last_digit(radius, length_unit, COARSEST_RADIUS),
                      .heading = last_digit(digits->angle, angle_unit, COARSEST_ANGLE),
                      .unit = length_unit};
}

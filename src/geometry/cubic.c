#include "geometry/cubic.h"

#include "geometry/quadrature.h"

#include <stddef.h>

#define PANELS 4       /* of quadrature; the parabola's slope is smooth and small */
#define NEWTON_STEPS 8 /* the first guess is within 10 %, so five reach full precision */

const char *cubic_fault(const Element *element)
{
    if (element->curvature[0] != 0 && element->curvature[1] != 0)
        return "a cubic parabola must start or end on a straight";
    if (fabs(element->curvature[0] + element->curvature[1]) * element->length > 2)
        return "a cubic parabola must be shorter than twice its radius";
    return NULL;
}

/* Length along the curve over length along the tangent, up to a point with this slope. */
static double stretch(double slope)
{
    double sum = 0;
    for (int panel = 0; panel < PANELS; panel++)
        for (int i = 0; i < GAUSS_COUNT; i++) {
            double t = (panel + GAUSS_NODES[i]) / PANELS;
            sum += GAUSS_WEIGHTS[i] * sqrt(1 + square(slope * t * t));
        }
    return sum / PANELS;
}

double cubic_length(double tangent_length, double curvature)
{
    return tangent_length * stretch(tangent_length * curvature / 2);
}

/* Solves x stretch(slope) = distance, where slope = factor x^power and power is 1 or 2. */
static double solve_abscissa(double distance, double factor, int power)
{
    double x = distance;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        double slope = factor * (power == 2 ? x * x : x);
        double ratio = stretch(slope);
        double step =
            (x * ratio - distance) / (ratio + power * (sqrt(1 + slope * slope) - ratio) / 2);
        x -= step;
        if (fabs(step) < 1e-9)
            break;
    }
    return x;
}

/* On y = factor x^3 / 3, at a distance from the origin. */
static Pose local_pose(double factor, double distance)
{
    double x = solve_abscissa(distance, factor, 2);
    double slope = factor * x * x;
    return (Pose){{x, slope * x / 3}, atan(slope), 2 * factor * x / pow(1 + slope * slope, 1.5)};
}

double cubic_tangent_length(const Element *element)
{
    return solve_abscissa(element->length, (element->curvature[0] + element->curvature[1]) / 2, 1);
}

Pose cubic_pose(const Element *element, double distance)
{
    double curvature = element->curvature[0] + element->curvature[1];
    double factor = curvature / (2 * cubic_tangent_length(element));
    return local_pose(factor, distance);
}

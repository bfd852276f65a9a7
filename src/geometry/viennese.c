#include "geometry/viennese.h"

#include <stddef.h>

#define GREATEST_LEAN 1.0 /* m; 2.5 m of height over a change of 360 mm of cant gives 0.6 */
/* Of the length. It keeps the swing of the heading under 0.05 rad, as the index needs. */
#define GREATEST_LEAN_SHARE 0.02
#define PEAK_BEND 7.52 /* the greatest second derivative of the ramp, rounded up */

const char *viennese_fault(const Element *element)
{
    if (fabs(element->form[0]) <= lesser(GREATEST_LEAN, GREATEST_LEAN_SHARE * element->length))
        return NULL;
    return "the lean of a Viennese bend must be at most 1 m, and a fiftieth of its length";
}

/* The track lies beside the path of the centre of gravity by the lean times the ramp. */
Pose viennese_swing(const Element *element, double distance)
{
    double t = distance / element->length;
    double hump = t * (1 - t);
    double rate = -lean_side(element) * element->form[0] / element->length;
    return (Pose){.heading = rate * 140 * hump * hump * hump,
                  .curvature = rate * 420 * hump * hump * (1 - 2 * t) / element->length};
}

double greatest_swing(const Element *element)
{
    return is_viennese(element) ? PEAK_BEND * fabs(element->form[0]) / square(element->length) : 0;
}

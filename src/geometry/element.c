#include "geometry/element.h"

#include "geometry/cubic.h"
#include "geometry/quadrature.h"

#include <stddef.h>

#define MAX_LENGTH 1e6      /* m */
#define MIN_RADIUS 1.0      /* m */
#define MAX_TURN (40 * PI)  /* rad, at the element's greatest curvature */
#define MAX_PANEL_TURN 0.25 /* rad; keeps the quadrature's relative error below 1e-13 */

const char *const ELEMENT_TYPE_NAMES[] = {"straight", "arc", "transition", NULL};

Element element_make(double length, double start_curvature, double end_curvature, Shape shape)
{
    return (Element){.shape = shape,
                     .length = length,
                     .curvature = {start_curvature, end_curvature},
                     .cant = {NAN, NAN}};
}

ElementType element_type(const Element *element)
{
    if (element->curvature[0] != element->curvature[1])
        return ELEMENT_TRANSITION;
    return element->curvature[0] != 0 ? ELEMENT_ARC : ELEMENT_STRAIGHT;
}

static double greatest_curvature(const Element *element)
{
    return greater(fabs(element->curvature[0]), fabs(element->curvature[1]));
}

const char *element_fault(const Element *element)
{
    if (!isfinite(element->start.east + element->start.north + element->heading +
                  element->curvature[0] + element->curvature[1]))
        return "its start, direction or radius is not a number";
    if (!(element->length > 0 && element->length <= MAX_LENGTH))
        return "its length must be above 0 and at most 1000 km";
    if (greatest_curvature(element) > 1 / MIN_RADIUS)
        return "its radius must be at least 1 m";
    if (greatest_curvature(element) * element->length > MAX_TURN)
        return "it is longer than twenty full circles of its radius";
    if (element_type(element) == ELEMENT_TRANSITION && element->shape == SHAPE_CUBIC)
        return cubic_fault(element);
    return NULL;
}

static Pose circular_pose(const Element *element, double distance)
{
    double half_turn = element->curvature[0] * distance / 2;
    double chord = half_turn != 0 ? distance * sin(half_turn) / half_turn : distance;
    return (Pose){vec_step(element->start, vec_from_heading(element->heading + half_turn), chord),
                  element->heading + 2 * half_turn, element->curvature[0]};
}

/* Heading and curvature of a transition, which need no quadrature. */
static Pose ramp_direction(const Element *element, double distance)
{
    Ramp ramp = shape_ramp(element->shape, distance / element->length);
    double change = element->curvature[1] - element->curvature[0];
    return (Pose){.heading = element->heading + element->curvature[0] * distance +
                             change * element->length * ramp.integral,
                  .curvature = element->curvature[0] + change * ramp.value};
}

/* The displacement between two distances that lie in the same half of a transition. */
static Vec ramp_displacement(const Element *element, double from, double to)
{
    double longest = lesser(element->length / 8, MAX_PANEL_TURN / greatest_curvature(element));
    int panels = (int)ceil(fabs(to - from) / longest);
    double width = (to - from) / greater(panels, 1);
    Vec sum = {0, 0};
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < GAUSS_COUNT; i++) {
            double heading =
                ramp_direction(element, from + (panel + GAUSS_NODES[i]) * width).heading;
            sum = vec_step(sum, vec_from_heading(heading), GAUSS_WEIGHTS[i] * width);
        }
    return sum;
}

Pose element_advance(const Element *element, double known_distance, Pose known, double distance)
{
    if (element_type(element) != ELEMENT_TRANSITION)
        return circular_pose(element, distance);
    if (element->shape == SHAPE_CUBIC)
        return cubic_pose(element, distance);
    /* Helmert's ramp has a joint at mid-length, which no panel may straddle. */
    double middle = clamp(element->length / 2, lesser(known_distance, distance),
                          greater(known_distance, distance));
    Pose pose = ramp_direction(element, distance);
    pose.point = vec_add(known.point, vec_add(ramp_displacement(element, known_distance, middle),
                                              ramp_displacement(element, middle, distance)));
    return pose;
}

Pose element_pose(const Element *element, double distance)
{
    return element_advance(element, 0, (Pose){.point = element->start}, distance);
}

void element_follow(Element *element, const Element *previous)
{
    Pose end = element_end(previous);
    element->start = end.point;
    element->heading = end.heading;
    element->station = previous->station + previous->length;
}

double element_progress(const Element *element, double distance)
{
    double share = distance / element->length;
    return element_type(element) == ELEMENT_TRANSITION ? shape_ramp(element->shape, share).value
                                                       : share;
}

#include "geometry/element.h"

#include "geometry/bezier.h"
#include "geometry/cubic.h"
#include "geometry/quadrature.h"
#include "geometry/viennese.h"

#include <stddef.h>

#define MAX_COORDINATE 1e9  /* m; a double still holds 1e-6 m there */
#define MAX_LENGTH 1e6      /* m; over twice the longest straight of any railway */
#define MIN_RADIUS 1.0      /* m; far under any track's, and it bounds the work */
#define MAX_TURN (40 * PI)  /* rad, at the element's greatest curvature */
#define MAX_PANEL_TURN 0.25 /* rad; keeps the quadrature's relative error below 1e-13 */
#define SLOPE_STEPS 400     /* find the steepest point of a smooth ramp within 0.01 % */

const char *const ELEMENT_TYPE_NAMES[] = {"straight", "arc", "transition", NULL};

Element element_make(double length, double start_curvature, double end_curvature, Shape shape)
{
    return (Element){
        .shape = shape, .length = length, .curvature = {start_curvature, end_curvature}};
}

ElementType element_type(const Element *element)
{
    if (element->curvature[0] != element->curvature[1])
        return ELEMENT_TRANSITION;
    return element->curvature[0] != 0 ? ELEMENT_ARC : ELEMENT_STRAIGHT;
}

const char *element_fault(const Element *element)
{
    if (!isfinite(element->start.east + element->start.north + element->heading +
                  element->curvature[0] + element->curvature[1]))
        return "its start, direction or radius is not a number";
    if (vec_length(element->start) > MAX_COORDINATE || fabs(element->station) > MAX_COORDINATE ||
        fabs(element->heading) > MAX_COORDINATE / 1000)
        return "its coordinates, station or direction are impossibly large";
    if (!(element->length > 0 && element->length <= MAX_LENGTH))
        return "its length must be above 0 and at most 1000 km";
    if (tightest_curvature(element) > 1 / MIN_RADIUS)
        return "its radius must be at least 1 m";
    if (tightest_curvature(element) * element->length > MAX_TURN)
        return "it is longer than twenty full circles of its radius";
    if (element_type(element) == ELEMENT_TRANSITION && element->shape == SHAPE_CUBIC)
        return cubic_fault(element);
    if (is_viennese(element))
        return viennese_fault(element);
    if (is_bezier(element) && !(element->form[1] > 0))
        return "no Bezier curve of that shape parameter has these radii and this length";
    return NULL;
}

static Pose circular_pose(const Element *element, double distance)
{
    double half_turn = element->curvature[0] * distance / 2;
    double chord = half_turn != 0 ? distance * sin(half_turn) / half_turn : distance;
    return (Pose){vec_step(element->start, vec_from_heading(element->heading + half_turn), chord),
                  element->heading + 2 * half_turn, element->curvature[0]};
}

static Ramp ramp_at(const Element *element, double distance)
{
    double share = distance / element->length;
    return element->shape == SHAPE_POLYNOMIAL
               ? polynomial_ramp((int)element->form[0], (int)element->form[1], share)
               : shape_ramp(element->shape, share);
}

/* A curve that is defined from its flatter end. The other way it is the mirror image, run from its
 * far end. */
static Pose oriented_pose(const Element *element, double distance,
                          Pose (*local_pose)(const Element *, double))
{
    Pose pose;
    double frame = element->heading;
    if (fabs(element->curvature[0]) <= fabs(element->curvature[1])) {
        pose = local_pose(element, distance);
    } else {
        Pose far = local_pose(element, element->length);
        pose = local_pose(element, element->length - distance);
        pose.point = (Vec){far.point.east - pose.point.east, pose.point.north - far.point.north};
        pose.heading = -pose.heading;
        frame += far.heading;
    }
    return (Pose){vec_add(element->start, vec_rotate(pose.point, vec_from_heading(frame))),
                  frame + pose.heading, pose.curvature};
}

/* Heading and curvature of a transition, which need no quadrature. */
static Pose ramp_direction(const Element *element, double distance)
{
    Ramp ramp = ramp_at(element, distance);
    double change = element->curvature[1] - element->curvature[0];
    Pose pose = {.heading = element->heading + element->curvature[0] * distance +
                            change * element->length * ramp.integral,
                 .curvature = element->curvature[0] + change * ramp.value};
    if (element->shape == SHAPE_VIENNESE) {
        Pose swing = viennese_swing(element, distance);
        pose.heading += swing.heading;
        pose.curvature += swing.curvature;
    }
    return pose;
}

/* The displacement between two distances that lie in the same half of a transition. */
static Vec ramp_displacement(const Element *element, double from, double to)
{
    double longest = lesser(element->length / 8, MAX_PANEL_TURN / tightest_curvature(element));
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
    if (element->shape == SHAPE_CUBIC || is_bezier(element))
        return oriented_pose(element, distance, is_bezier(element) ? bezier_pose : cubic_pose);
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
    element->station_gap = 0;
}

double element_progress(const Element *element, double distance)
{
    const double *curvature = element->curvature;
    if (is_bezier(element))
        return (element_pose(element, distance).curvature - curvature[0]) /
               (curvature[1] - curvature[0]);
    return element_type(element) == ELEMENT_TRANSITION ? ramp_at(element, distance).value
                                                       : distance / element->length;
}

Slope element_slope(const Element *element)
{
    static const double NAMED[] = {1, 1.5, PI / 2, 2, 2, 1};
    if (element_type(element) != ELEMENT_TRANSITION || element->shape <= SHAPE_CUBIC)
        return (Slope){element_type(element) == ELEMENT_TRANSITION ? NAMED[element->shape] : 1,
                       true};
    Slope slope = {0, true};
    double before = 0;
    for (int i = 1; i <= SLOPE_STEPS; i++) {
        double progress = element_progress(element, element->length * i / SLOPE_STEPS);
        slope.steepness = greater(slope.steepness, fabs(progress - before) * SLOPE_STEPS);
        slope.monotone &= progress >= before - 1e-9;
        before = progress;
    }
    return slope;
}

/* Both curves are built turning left at their tighter end, from the flatter one.
 * form[1..4] of a C-Bezier curve: the first and last legs of its control polygon, and the
 * polygon's two turns. Of a PH quintic: w0, Im w1 / w0, |w2| / w0 and arg w2. */
#include "geometry/bezier.h"

#include "geometry/quadrature.h"
#include "numerics/roots.h"

#define PANELS 6        /* of quadrature; the speed along the curve is smooth, so few are enough */
#define NEWTON_STEPS 20 /* a bound only; a few converge */
#define TURN_STEPS 24   /* of the scan that brackets the smaller root */

/* Derivatives by the curve's parameter, which runs from 0 to 1. */
typedef struct {
    Vec velocity, acceleration;
} Motion;

static Motion c_bezier_motion(const double *form, double t)
{
    double sine = sin(t * PI / 2), cosine = cos(t * PI / 2);
    double middle = form[2] * form[0] * (4 - PI) / (PI - 2) / cos(form[4]);
    Vec first = {form[1] * PI / (PI - 2), 0},
        second = vec_scale(vec_from_heading(form[3]), middle * PI / (4 - PI));
    Vec last = vec_scale(vec_from_heading(form[3] + form[4]), form[2] * PI / (PI - 2));
    return (Motion){
        vec_step(vec_step(vec_scale(first, 1 - sine), last, 1 - cosine), second, cosine + sine - 1),
        vec_scale(vec_step(vec_step(vec_scale(first, -cosine), last, sine), second, cosine - sine),
                  PI / 2)};
}

static Motion quintic_motion(const double *form, double t)
{
    Vec w0 = {form[1], 0}, w1 = {form[1] * form[0], form[1] * form[2]},
        w2 = vec_scale(vec_from_heading(form[4]), form[1] * form[3]);
    Vec early = vec_step(w0, vec_sub(w1, w0), t),
        half_slope = vec_sub(vec_step(w1, vec_sub(w2, w1), t), early);
    Vec w = vec_step(early, half_slope, t);
    return (Motion){vec_rotate(w, w), vec_scale(vec_rotate(w, half_slope), 4)};
}

static Motion motion_at(const Element *element, double t)
{
    return element->shape == SHAPE_C_BEZIER ? c_bezier_motion(element->form, t)
                                            : quintic_motion(element->form, t);
}

/* The length up to a parameter, and the point there. */
static double integrate(const Element *element, double t, Vec *point)
{
    double length = 0;
    *point = (Vec){0, 0};
    for (int panel = 0; panel < PANELS; panel++)
        for (int i = 0; i < GAUSS_COUNT; i++) {
            Vec velocity = motion_at(element, t * (panel + GAUSS_NODES[i]) / PANELS).velocity;
            *point = vec_step(*point, velocity, t * GAUSS_WEIGHTS[i] / PANELS);
            length += vec_length(velocity) * t * GAUSS_WEIGHTS[i] / PANELS;
        }
    return length;
}

static double tighter_curvature(const Element *element)
{
    return element->curvature[fabs(element->curvature[0]) <= fabs(element->curvature[1])];
}

Pose bezier_pose(const Element *element, double distance)
{
    double t = distance / element->length, hand = copysign(1, tighter_curvature(element));
    Vec point = {0, 0};
    for (int i = 0; i < NEWTON_STEPS; i++) {
        double miss = integrate(element, t, &point) - distance;
        if (fabs(miss) < 1e-10)
            break;
        t = clamp(t - miss / vec_length(motion_at(element, t).velocity), 0, 1);
    }
    Motion motion = motion_at(element, t);
    return (Pose){{point.east, hand * point.north},
                  hand * vec_heading(motion.velocity),
                  hand * vec_cross(motion.velocity, motion.acceleration) /
                      pow(vec_length(motion.velocity), 3)};
}

typedef struct {
    Element *element;
    double tight, ratio; /* the greater curvature, and the other over it */
    double turn;
} BezierTask;

/* Between arcs of one hand the polygon turns twice by one angle. That needs an infinite first leg
 * from a straight, so there and through an inflection the outer legs are equal instead. */
static void shape_c_bezier(const BezierTask *fitting, double *form)
{
    form[2] = (PI - 2) / 2 * form[0] * tan(fitting->turn) / fitting->tight;
    form[1] = fitting->ratio > 0 ? form[2] / sqrt(fitting->ratio) : form[2];
    form[3] = fitting->ratio > 0 ? fitting->turn : asin(fitting->ratio * sin(fitting->turn));
    form[4] = fitting->turn;
}

static double end_curvature_miss(double size, void *data)
{
    const BezierTask *fitting = data;
    double shape = fitting->element->form[0];
    return (shape * (8 * shape - 6) / size - cos(fitting->turn)) * fitting->ratio - pow(size, 3);
}

/* Between arcs of one hand, curvature has no slope at the larger; otherwise |w2| is w0. */
static void shape_quintic(BezierTask *fitting, double *form)
{
    if (fitting->ratio > 0) {
        form[3] = bisect(end_curvature_miss, fitting, 1e-3, 10);
        form[2] = form[3] * sin(fitting->turn) / (8 * form[0] - 6);
        form[1] = sqrt(4 * form[2] / (fitting->ratio * fitting->tight));
        form[4] = fitting->turn;
        return;
    }
    form[1] = sqrt(4 * fitting->turn / fitting->tight);
    form[2] = fitting->ratio * fitting->turn;
    form[3] = 1;
    form[4] = atan2(form[2], form[0]) + asin(fitting->turn / hypot(form[0], form[2]));
}

static double length_miss(double turn, void *data)
{
    BezierTask *fitting = data;
    Vec end;
    fitting->turn = turn;
    if (fitting->element->shape == SHAPE_C_BEZIER)
        shape_c_bezier(fitting, fitting->element->form);
    else
        shape_quintic(fitting, fitting->element->form);
    return integrate(fitting->element, 1, &end) - fitting->element->length;
}

void bezier_complete(Element *element)
{
    double tight = tighter_curvature(element), high = 0;
    BezierTask fitting = {element, fabs(tight),
                          (element->curvature[0] + element->curvature[1] - tight) / tight, 0};
    fitting.ratio = element->curvature[0] * element->curvature[1] == 0 ? 0 : fitting.ratio;
    for (int i = 1; i <= TURN_STEPS && !(high > 0 && length_miss(high, &fitting) >= 0); i++)
        high = 1.2 * i / TURN_STEPS;
    if (!(element->form[0] > 0.1 && element->form[0] < 10) ||
        isnan(bisect(length_miss, &fitting, 1e-12, high)))
        element->form[1] = NAN;
}

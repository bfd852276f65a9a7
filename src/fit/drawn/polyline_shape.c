#include "fit/drawn/polyline_shape.h"

#include "base/context.h"

/* A polyline that bends less could be a straight, or part of the arc. */
#define LEAST_BEND (3 * DRAWING_SLACK)
#define PROBES 16 /* vertices that are compared; closing the joints checks them all */
/* Nearly every drawn transition is a clothoid, so another shape must fit this much better. */
#define OTHER_SHAPE_ODDS 3.0
/* A flatter transition is told by its angle with the arc, which a straight does not make. It must
 * match within this share, over a length that rounding cannot turn so far by chance. */
#define ANGLE_SHARE 0.02
/* of the other shapes, as one of five often comes near by chance */
#define OTHER_ANGLE_SHARE 1e-4
#define LEAST_FLAT_LENGTH 5.0 /* m */
#define EXACT 1e-5            /* m; closer fits are all as good */

static Vec chord_of(Polyline line)
{
    return vec_sub(line.knots[line.count - 1].at, line.knots[0].at);
}

double polyline_sag(Polyline line, size_t *farthest)
{
    Vec direction = vec_unit(chord_of(line));
    double sag = 0;
    for (size_t i = 1; i + 1 < line.count; i++) {
        double offset = fabs(vec_cross(direction, vec_sub(line.knots[i].at, line.knots[0].at)));
        if (offset > sag && farthest)
            *farthest = i;
        sag = greater(sag, offset);
    }
    return sag;
}

/* Gives the element the two ends of the polyline. */
static bool try_lay_on(Polyline line, Element *element)
{
    Vec chord = chord_of(line);
    element->length = line.knots[line.count - 1].along - line.knots[0].along;
    for (int round = 0; round < 2; round++) {
        if (element_fault(element))
            return false;
        element->length += vec_length(chord) - vec_length(element_end(element).point);
    }
    if (element_fault(element))
        return false;
    element->heading = vec_turn(element_end(element).point, chord);
    element->start = line.knots[0].at;
    return true;
}

static double offset_of(Polyline line, const Element *element, size_t index)
{
    double share = (line.knots[index].along - line.knots[0].along) /
                   (line.knots[line.count - 1].along - line.knots[0].along);
    Pose pose = element_pose(element, share * element->length);
    return vec_cross(vec_from_heading(pose.heading), vec_sub(line.knots[index].at, pose.point));
}

/* By how much the element misses the direction of its arcs, relative to its angle with its chord.
 */
static double angle_miss(const Element *element, Pose from, Pose to)
{
    double first = from.curvature != 0 ? wrap_angle(element->heading - from.heading) : 0;
    double last = to.curvature != 0 ? wrap_angle(element_end(element).heading - to.heading) : 0;
    return greater(fabs(first), fabs(last)) /
           (fabs(to.curvature - from.curvature) * element->length / 3);
}

static ShapeMatch match_shape(Polyline line, Pose from, Pose to, Shape shape)
{
    ShapeMatch match = {.element = element_make(0, from.curvature, to.curvature, shape),
                        .misfit = INFINITY};
    Vec direction = vec_unit(chord_of(line));
    double worst = EXACT, bend = 0;
    if (from.curvature == to.curvature || !try_lay_on(line, &match.element) ||
        fabs(offset_of(line, &match.element, line.count / 2)) > DRAWING_SLACK)
        return match;
    for (size_t i = 1; i + 1 < line.count; i += line.count / PROBES + 1) {
        worst = greater(worst, fabs(offset_of(line, &match.element, i)));
        bend =
            greater(bend, fabs(vec_cross(direction, vec_sub(line.knots[i].at, line.knots[0].at))));
    }
    if (worst > DRAWING_SLACK)
        return match;
    double angle = angle_miss(&match.element, from, to);
    double allowed = shape == SHAPE_CLOTHOID ? ANGLE_SHARE : OTHER_ANGLE_SHARE;
    if (bend >= LEAST_BEND)
        match.misfit = angle + worst / bend;
    else if (angle <= allowed && match.element.length >= LEAST_FLAT_LENGTH)
        match.misfit = angle + EXACT / LEAST_BEND;
    match.misfit *= shape == SHAPE_CLOTHOID ? 1 : OTHER_SHAPE_ODDS;
    return match;
}

ShapeMatch match_transition(Polyline line, Pose from, Pose to)
{
    ShapeMatch best = {.misfit = INFINITY};
    for (Shape shape = SHAPE_CLOTHOID; shape <= SHAPE_CUBIC; shape++) {
        ShapeMatch match = match_shape(line, from, to, shape);
        if (match.misfit < best.misfit)
            best = match;
    }
    return best;
}

static Element clothoid_with(double curvature, bool at_start, double other)
{
    return element_make(0, at_start ? curvature : other, at_start ? other : curvature,
                        SHAPE_CLOTHOID);
}

/* The offset of the middle vertex is linear in the curvature of the open end. */
ShapeMatch match_cut_transition(Polyline line, double curvature, bool at_start)
{
    ShapeMatch none = {.misfit = INFINITY};
    Element flat = clothoid_with(curvature, at_start, 0);
    Element full = clothoid_with(curvature, at_start, curvature);
    if (line.count < 4 || polyline_sag(line, NULL) < LEAST_BEND || !try_lay_on(line, &flat) ||
        !try_lay_on(line, &full))
        return none;
    double from_flat = offset_of(line, &flat, line.count / 2);
    double share = from_flat / (from_flat - offset_of(line, &full, line.count / 2));
    if (!(share > 0 && share < 1))
        return none;
    Element cut = clothoid_with(curvature, at_start, share * curvature);
    return match_shape(line, (Pose){.curvature = cut.curvature[0]},
                       (Pose){.curvature = cut.curvature[1]}, SHAPE_CLOTHOID);
}

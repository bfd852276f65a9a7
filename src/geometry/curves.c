#include "geometry/curves.h"

#include "geometry/element_rows.h"

#define HALVINGS 50                /* take the longest element to a nanometre */
#define SAME_STATION 1e-9          /* m; arithmetic alone */
#define NEAR_HALF_TURN (PI - 1e-6) /* rad; the vertex is then a million radii away */

static double inflection_station(const Element *element)
{
    double low = 0, high = element->length;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        if (element_pose(element, middle).curvature * element->curvature[0] > 0)
            low = middle;
        else
            high = middle;
    }
    return element->station + high;
}

static void find_extent(const Alignment *alignment, Curve *curve, double hand)
{
    for (size_t i = curve->first;; i++) {
        const Element *element = &alignment->elements[i];
        curve->last = i;
        curve->to = element->station + element->length;
        for (int end = 0; end < 2; end++)
            if (element->curvature[end] * hand > curve->curvature * hand)
                curve->curvature = element->curvature[end];
        if (element_type(element) == ELEMENT_ARC)
            curve->arc_length += element->length;
        if (element->curvature[1] * hand < 0)
            curve->to = inflection_station(element);
        if (element->curvature[1] * hand <= 0 || i + 1 == alignment->count ||
            element[1].curvature[0] * hand <= 0)
            return;
    }
}

static void measure(const Alignment *alignment, Curve *curve)
{
    const Element *first = &alignment->elements[curve->first];
    const Element *last = &alignment->elements[curve->last];
    Element way_in = whole_transition(alignment, curve->first).element;
    Element way_out = whole_transition(alignment, curve->last).element;
    if (way_in.curvature[1] * curve->curvature > way_in.curvature[0] * curve->curvature)
        curve->transition[0] = way_in.station + way_in.length - curve->from;
    if (way_out.curvature[0] * curve->curvature > way_out.curvature[1] * curve->curvature)
        curve->transition[1] = curve->to - way_out.station;

    Pose entry = element_pose(first, curve->from - first->station);
    Pose exit = element_pose(last, curve->to - last->station);
    for (const Element *element = first; element <= last; element++)
        curve->turn += (element == last ? exit : element_end(element)).heading -
                       (element == first ? entry.heading : element->heading);
    Vec in = vec_from_heading(entry.heading), out = vec_from_heading(exit.heading);
    Vec chord = vec_sub(exit.point, entry.point);
    double sine = fabs(curve->turn) < NEAR_HALF_TURN ? sin(curve->turn) : NAN;
    curve->tangent[0] = vec_cross(chord, out) / sine;
    curve->tangent[1] = vec_cross(in, chord) / sine;
    curve->vertex = vec_step(entry.point, in, curve->tangent[0]);
}

bool next_curve(const Alignment *alignment, double station, Curve *curve)
{
    for (size_t i = alignment_piece(alignment, station)->element; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        if (element_type(element) == ELEMENT_STRAIGHT ||
            element->station + element->length <= station + SAME_STATION)
            continue;
        bool from_inflection = has_inflection(element) && station > element->station + SAME_STATION;
        double hand = element->curvature[from_inflection || element->curvature[0] == 0];
        *curve = (Curve){.first = i, .from = from_inflection ? station : element->station};
        find_extent(alignment, curve, hand);
        measure(alignment, curve);
        return true;
    }
    return false;
}

#include "geometry/curves.h"

static bool has_inflection(const Element *element)
{
    return element->curvature[0] * element->curvature[1] < 0;
}

static double inflection_station(const Element *element)
{
    double low = 0, high = element->length;
    for (int i = 0; i < 50; i++) {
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
    if (first->curvature[1] * curve->curvature > first->curvature[0] * curve->curvature)
        curve->transition[0] = first->station + first->length - curve->from;
    if (last->curvature[0] * curve->curvature > last->curvature[1] * curve->curvature)
        curve->transition[1] = curve->to - last->station;

    Pose entry = element_pose(first, curve->from - first->station);
    Pose exit = element_pose(last, curve->to - last->station);
    for (const Element *element = first; element <= last; element++)
        curve->turn += (element == last ? exit : element_end(element)).heading -
                       (element == first ? entry.heading : element->heading);
    Vec in = vec_from_heading(entry.heading), out = vec_from_heading(exit.heading);
    Vec chord = vec_sub(exit.point, entry.point);
    double sine = fabs(curve->turn) < PI - 1e-6 ? sin(curve->turn) : NAN;
    curve->tangent[0] = vec_cross(chord, out) / sine;
    curve->tangent[1] = vec_cross(in, chord) / sine;
    curve->vertex = vec_step(entry.point, in, curve->tangent[0]);
}

bool next_curve(const Alignment *alignment, double station, Curve *curve)
{
    for (size_t i = alignment_piece(alignment, station)->element; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        if (element_type(element) == ELEMENT_STRAIGHT ||
            element->station + element->length <= station + 1e-9)
            continue;
        bool from_inflection = has_inflection(element) && station > element->station + 1e-9;
        double hand = element->curvature[from_inflection || element->curvature[0] == 0];
        *curve = (Curve){.first = i, .from = from_inflection ? station : element->station};
        find_extent(alignment, curve, hand);
        measure(alignment, curve);
        return true;
    }
    return false;
}

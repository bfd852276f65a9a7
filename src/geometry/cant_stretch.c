#include "geometry/cant_stretch.h"

#define NO_BEND 1e-6 /* mm off the line between a point's neighbours: arithmetic alone */

static bool is_straight_ramp(const CantPoint *point)
{
    return point->shape == RAMP_LINEAR || point[0].cant == point[1].cant;
}

static bool is_break(const CantLine *line, size_t index)
{
    bool is_designed_before = index > 0 && is_ramp_designed(line, index - 1);
    bool is_designed_after = is_ramp_designed(line, index);
    if (!is_designed_before || !is_designed_after)
        return is_designed_before || is_designed_after;
    const CantPoint *point = &line->points.items[index];
    double share = (point->station - point[-1].station) / (point[1].station - point[-1].station);
    double between = point[-1].cant + (point[1].cant - point[-1].cant) * share;
    return !is_straight_ramp(point - 1) || !is_straight_ramp(point) ||
           !(fabs(point->cant - between) <= NO_BEND);
}

CantStretch stretch_before(const Alignment *alignment, const Element *element)
{
    return (CantStretch){.alignment = alignment,
                         .element = element,
                         .from = element->station,
                         .to = element->station};
}

bool try_next_stretch(CantStretch *stretch)
{
    const Alignment *alignment = stretch->alignment;
    const CantLine *line = &alignment->cant;
    const CantPoint *points = line->points.items;
    double from = stretch->to;
    double end = stretch->element->station + stretch->element->length;
    if (from >= end)
        return false;
    size_t next = cant_points_before(line, from + SAME_PLACE);
    *stretch = (CantStretch){.alignment = alignment,
                             .element = stretch->element,
                             .from = from,
                             .to = end,
                             .is_designed = next > 0 && is_ramp_designed(line, next - 1)};
    size_t last = next;
    for (; last < line->points.count && points[last].station < end - SAME_PLACE; last++)
        if (is_break(line, last)) {
            stretch->to = points[last].station;
            break;
        }
    if (!stretch->is_designed)
        return true;
    stretch->ramp = next - 1;
    stretch->ramp_length = points[next].station - points[next - 1].station;
    stretch->shape = is_straight_ramp(&points[next - 1]) ? RAMP_LINEAR : points[next - 1].shape;
    stretch->cants = (EndCants){.at = {cant_on_ramp(alignment, next - 1, from),
                                       cant_on_ramp(alignment, last - 1, stretch->to)}};
    return true;
}

double stretch_cant(const CantStretch *stretch, double station)
{
    if (stretch->shape != RAMP_LINEAR)
        return cant_on_ramp(stretch->alignment, stretch->ramp, station);
    const double *cants = stretch->cants.at;
    double share = (station - stretch->from) / (stretch->to - stretch->from);
    return share >= 1 ? cants[1] : cants[0] + (cants[1] - cants[0]) * share;
}

double stretch_curvature(const CantStretch *stretch, double station)
{
    const Element *element = stretch->element;
    const double *curvature = element->curvature;
    double distance = station - element->station;
    if (distance <= SAME_PLACE)
        return curvature[0];
    if (distance >= element->length - SAME_PLACE)
        return curvature[1];
    return curvature[0] + (curvature[1] - curvature[0]) * element_progress(element, distance);
}

bool is_in_step(const CantStretch *stretch)
{
    RampShape own = ramp_shape_of(stretch->element);
    if (own == RAMP_LINEAR)
        return stretch->shape == RAMP_LINEAR;
    double length = stretch->element->length;
    if (stretch->to - stretch->from < length - 2 * SAME_PLACE)
        return false;
    return stretch->cants.at[0] == stretch->cants.at[1] ||
           (stretch->shape == own && stretch->ramp_length < length + 2 * SAME_PLACE);
}

double cant_step_at(const Alignment *alignment, double station)
{
    return cant_or_zero(cant_after(alignment, station)) -
           cant_or_zero(cant_before(alignment, station));
}

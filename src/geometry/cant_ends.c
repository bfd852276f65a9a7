#include "geometry/cant_ends.h"

double outer_side(const Element *element, int end)
{
    double curvature = element->curvature[end];
    if (curvature == 0)
        curvature = element->curvature[!end];
    return curvature < 0 ? -1 : 1;
}

EndCants cants_from_outer(const Element *element, double start, double end)
{
    return (EndCants){.at = {outer_side(element, 0) * start, outer_side(element, 1) * end}};
}

double cant_leaving(const Alignment *alignment, double station, double slack)
{
    const CantLine *line = &alignment->cant;
    size_t next = cant_points_before(line, station + slack);
    if (next == 0 || next == line->points.count)
        return NAN;
    CantPoint point = line->points.items[next - 1];
    return point.station >= station - slack ? point.cant
                                            : cant_on_ramp(alignment, next - 1, station);
}

double cant_arriving(const Alignment *alignment, double station, double slack)
{
    const CantLine *line = &alignment->cant;
    size_t next = cant_points_before(line, station - slack);
    if (next == 0 || next == line->points.count)
        return NAN;
    CantPoint point = line->points.items[next];
    return point.station <= station + slack ? point.cant
                                            : cant_on_ramp(alignment, next - 1, station);
}

EndCants element_cants(const Alignment *alignment, size_t index)
{
    const Element *element = &alignment->elements[index];
    double slack = lesser(JOINT_SLACK, element->length / 2);
    return (EndCants){.at = {cant_leaving(alignment, element->station, slack),
                             cant_arriving(alignment, element->station + element->length, slack)}};
}

double outer_cant(const Alignment *alignment, size_t index, int end)
{
    return outer_side(&alignment->elements[index], end) * element_cants(alignment, index).at[end] +
           0.0;
}

/* Whether the line has ended level at this cant, or without any, so that it need not break. */
static bool has_ended_at(const CantLine *line, double cant)
{
    size_t count = line->points.count;
    if (count < 2)
        return false;
    const CantPoint *last = &line->points.items[count - 1];
    if (isnan(cant))
        return isnan(last->cant) && isnan(last[-1].cant);
    return last->cant == cant && last[-1].cant == cant;
}

bool cant_add_element(Pool *pool, CantLine *line, const Element *element, EndCants cants)
{
    CantPoint start = {.station = element->station, .cant = cants.at[0]};
    CantPoint end = {.station = element->station + element->length, .cant = cants.at[1]};
    if (fabs(end.cant - start.cant) > 0)
        start.shape = ramp_shape_of(element);
    if (!cant_line_add(pool, line, start))
        return false;
    if (has_ended_at(line, end.cant))
        line->points.count--;
    return cant_line_add(pool, line, end);
}

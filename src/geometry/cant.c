#include "geometry/cant.h"

#include "geometry/element_rows.h"

static double transition_progress(const Alignment *alignment, double from, double to,
                                  double station)
{
    const Element *element = &alignment->elements[element_at(alignment, (from + to) / 2)];
    double stations[3] = {from, to, station};
    double progress[3];
    for (int i = 0; i < 3; i++)
        progress[i] =
            element_progress(element, clamp(stations[i] - element->station, 0, element->length));
    if (progress[1] == progress[0])
        return (station - from) / (to - from);
    return (progress[2] - progress[0]) / (progress[1] - progress[0]);
}

double cant_on_ramp(const Alignment *alignment, size_t index, double station)
{
    if (!is_ramp_designed(&alignment->cant, index))
        return NAN;
    CantPoint from = alignment->cant.points.items[index];
    CantPoint to = alignment->cant.points.items[index + 1];
    if (station <= from.station + SAME_PLACE || from.cant == to.cant)
        return from.cant;
    if (station >= to.station - SAME_PLACE)
        return to.cant;
    double share = (station - from.station) / (to.station - from.station);
    double progress = from.shape == RAMP_OF_TRANSITION
                          ? transition_progress(alignment, from.station, to.station, station)
                          : ramp_progress(from.shape, share);
    return from.cant + (to.cant - from.cant) * progress;
}

/* On the ramp that holds the station `inside`. */
static double cant_seen_from(const Alignment *alignment, double inside, double station)
{
    size_t before = cant_points_before(&alignment->cant, inside);
    return before > 0 ? cant_on_ramp(alignment, before - 1, station) : NAN;
}

double cant_before(const Alignment *alignment, double station)
{
    return cant_seen_from(alignment, station - SAME_PLACE, station);
}

double cant_after(const Alignment *alignment, double station)
{
    return cant_seen_from(alignment, station + SAME_PLACE, station);
}

double cant_at(const Alignment *alignment, double station)
{
    double end = alignment_end(alignment);
    if (station >= end - 2 * SAME_PLACE)
        return cant_before(alignment, end);
    return cant_after(alignment, greater(station, alignment_start(alignment)));
}

double middle_cant(const Alignment *alignment, const Element *element)
{
    return cant_at(alignment, element->station + element->length / 2);
}

bool has_cant(const Alignment *alignment)
{
    for (size_t i = 0; i < alignment->cant.points.count; i++)
        if (!isnan(alignment->cant.points.items[i].cant))
            return true;
    return false;
}

bool any_has_cant(const Alignments *alignments)
{
    for (size_t i = 0; i < alignments->count; i++)
        if (has_cant(&alignments->items[i]))
            return true;
    return false;
}

/* 1 for the left rail, -1 for the right one, 0 for the centre. */
static double pivot_side(RotationPoint rotation, double cant)
{
    switch (rotation) {
    case ROTATION_CENTRE:
        return 0;
    case ROTATION_LEFT_RAIL:
        return 1;
    case ROTATION_RIGHT_RAIL:
        return -1;
    case ROTATION_OUTSIDE_RAIL:
        return -copysign(1, cant);
    default:
        return copysign(1, cant);
    }
}

/* The middle of the track swings towards the pivot, and the mast leans on top of that. */
double antenna_lean(TrackForm form, double cant, double antenna_height)
{
    double spacing = rail_spacing(form);
    double sine = cant / spacing;
    double swing = spacing / 2000 * (1 - sqrt(1 - square(sine)));
    return pivot_side(form.rotation, cant) * swing + sine * antenna_height;
}

#include "io/alignment/stated_cant.h"

#include "geometry/cant_stretch.h"
#include "geometry/element_rows.h"
#include "geometry/joints.h"

static double last_station(const CantLine *line)
{
    return line->points.count ? line->points.items[line->points.count - 1].station : -INFINITY;
}

bool can_follow(const CantLine *line, double station)
{
    return fabs(station) <= MAX_STATION && station > last_station(line) - JOINT_SLACK;
}

bool add_stated_point(Pool *pool, CantLine *line, CantPoint point)
{
    point.station = greater(point.station, last_station(line));
    return cant_line_add(pool, line, point);
}

bool try_merge_forms(TrackForm *kept, TrackForm form)
{
    if (kept->gauge == 0)
        kept->gauge = form.gauge;
    if (kept->rotation == ROTATION_UNSTATED)
        kept->rotation = form.rotation;
    return (form.gauge == 0 || form.gauge == kept->gauge) &&
           (form.rotation == ROTATION_UNSTATED || form.rotation == kept->rotation);
}

double greatest_cant(const CantLine *line)
{
    double greatest = 0;
    for (size_t i = 0; i < line->points.count; i++)
        greatest = fmax(greatest, fabs(line->points.items[i].cant));
    return greatest;
}

/* Points from `first` to `last` share a station. None may pass its neighbour. */
static void snap_to_joint(Alignment *alignment, size_t first, size_t last)
{
    CantPoint *points = alignment->cant.points.items;
    double joint = nearest_joint(alignment, points[first].station);
    if (fabs(joint - points[first].station) > JOINT_SLACK ||
        (first > 0 && joint <= points[first - 1].station + SAME_PLACE) ||
        (last + 1 < alignment->cant.points.count && joint >= points[last + 1].station - SAME_PLACE))
        return;
    points[first].station = joint;
    points[last].station = joint;
}

bool gather_cant_at_joints(Pool *pool, Alignment *alignment, double slack)
{
    CantLine *line = &alignment->cant;
    size_t count = line->points.count;
    line->points.count = 0;
    for (size_t i = 0; i < count; i++) {
        CantPoint point = line->points.items[i];
        double joint = nearest_joint(alignment, point.station);
        if (fabs(joint - point.station) <= slack)
            point.station = joint;
        TRY(add_stated_point(pool, line, point));
    }
    return true;
}

/* That of the transition which the ramp spans; any other ramp is linear. */
static RampShape usual_shape(const Alignment *alignment, const CantPoint *point)
{
    const Element *element =
        &alignment->elements[element_at(alignment, (point[0].station + point[1].station) / 2)];
    bool is_spanned = fabs(point[0].station - element->station) <= JOINT_SLACK &&
                      fabs(point[1].station - element->station - element->length) <= JOINT_SLACK;
    return is_spanned ? ramp_shape_of(element) : RAMP_LINEAR;
}

void settle_cant(Alignment *alignment)
{
    CantLine *line = &alignment->cant;
    CantPoint *points = line->points.items;
    for (size_t i = 0; i < line->points.count; i++) {
        bool is_step = i + 1 < line->points.count && points[i + 1].station == points[i].station;
        bool is_inner = i > 0 && is_ramp_designed(line, i - 1) && is_ramp_designed(line, i);
        if (is_step || !is_inner)
            snap_to_joint(alignment, i, i + is_step);
        i += is_step;
    }
    for (size_t i = 0; i < line->points.count; i++) {
        if (!is_ramp_designed(line, i) || points[i].cant == points[i + 1].cant)
            points[i].shape = RAMP_LINEAR;
        else if (points[i].shape == RAMP_UNSTATED)
            points[i].shape = usual_shape(alignment, &points[i]);
    }
}

static bool is_adverse(const Alignment *alignment, const Element *arc)
{
    for (CantStretch stretch = stretch_before(alignment, arc); try_next_stretch(&stretch);)
        for (int end = 0; end < 2; end++)
            if (outer_side(arc, end) * stretch.cants.at[end] < -LEAST_REAL_CANT)
                return true;
    return false;
}

void warn_of_adverse_cant(Context *context, const char *title, const Alignment *alignment)
{
    size_t count = 0;
    for (size_t i = 0; i < alignment->count; i++)
        count += element_type(&alignment->elements[i]) == ELEMENT_ARC &&
                 is_adverse(alignment, &alignment->elements[i]);
    if (count)
        warn(context,
             "%s: on %zu arc%s the inner rail is the higher one; check the signs of the cant",
             title, count, plural(count));
}

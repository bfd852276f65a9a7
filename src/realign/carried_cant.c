#include "realign/carried_cant.h"

#include "geometry/cant_ends.h"

/* Joints 2i and 2i + 1 are the start and the end of level i. */
static double old_joint(const Draft *draft, size_t joint)
{
    return draft->levels.items[joint / 2].was_at[joint % 2];
}

static double new_joint(const Draft *draft, size_t joint)
{
    const Level *level = &draft->levels.items[joint / 2].level;
    return joint % 2 ? level->end : level->start;
}

static size_t joints_before(const Draft *draft, double station)
{
    size_t low = 0, high = 2 * draft->levels.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (old_joint(draft, middle) < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double moved_station(const Draft *draft, double station)
{
    size_t next = joints_before(draft, station - JOINT_SLACK);
    size_t beyond = joints_before(draft, station + JOINT_SLACK);
    if (beyond > next)
        return (new_joint(draft, next) + new_joint(draft, beyond - 1)) / 2;
    if (next == 0 || next == 2 * draft->levels.count) {
        size_t end = next == 0 ? 0 : next - 1;
        return new_joint(draft, end) + station - old_joint(draft, end);
    }
    double from = old_joint(draft, next - 1);
    double share = (station - from) / (old_joint(draft, next) - from);
    return new_joint(draft, next - 1) +
           share * (new_joint(draft, next) - new_joint(draft, next - 1));
}

static bool add_points(Pool *pool, CantLine *line, const CantPoint *points, size_t first,
                       size_t end)
{
    for (size_t i = first; i < end; i++)
        TRY(cant_line_add(pool, line, points[i]));
    return true;
}

/* The rows of an arc and of the transitions that lead to it. */
typedef struct {
    size_t arc, first, last;
    double cant;
} CantSetting;

static bool add_setting(Pool *pool, CantLine *line, const Alignment *old, CantSetting setting)
{
    for (size_t i = setting.first; i <= setting.last; i++) {
        EndCants cants = element_cants(old, i);
        if (i >= setting.arc)
            cants.at[0] = setting.cant;
        if (i <= setting.arc)
            cants.at[1] = setting.cant;
        TRY(cant_add_element(pool, line, &old->elements[i], cants));
    }
    return true;
}

/* The transitions beside the arc, or else the run-offs that reach it, then lead to the new cant. */
static bool set_cant(Pool *pool, Alignment *alignment, CantSetting setting)
{
    const CantLine *old = &alignment->cant;
    const CantPoint *points = old->points.items;
    CantLine line = {.form = old->form};
    const Element *last = &alignment->elements[setting.last];
    double from = alignment->elements[setting.first].station;
    double to = last->station + last->length;
    size_t before = cant_points_before(old, from - JOINT_SLACK);
    size_t after = cant_points_before(old, to + JOINT_SLACK);
    if (before > 0) {
        CantPoint point = {.station = from, .cant = cant_arriving(alignment, from, JOINT_SLACK)};
        if (setting.first == setting.arc && fabs(point.cant - points[before - 1].cant) > 0)
            point.cant = setting.cant;
        TRY(add_points(pool, &line, points, 0, before) && cant_line_add(pool, &line, point));
    }
    TRY(add_setting(pool, &line, alignment, setting));
    if (after < old->points.count) {
        CantPoint point = {.station = to,
                           .cant = cant_leaving(alignment, to, JOINT_SLACK),
                           .shape = after > 0 ? points[after - 1].shape : RAMP_LINEAR};
        if (setting.last == setting.arc && fabs(point.cant - points[after].cant) > 0)
            point.cant = setting.cant;
        TRY(cant_line_add(pool, &line, point) &&
            add_points(pool, &line, points, after, old->points.count));
    }
    alignment->cant = line;
    return true;
}

static bool set_locked_cants(Pool *pool, Alignment *alignment, const Lock *locks)
{
    for (size_t i = 0; locks && i < alignment->count; i++) {
        const Element *arc = &alignment->elements[i];
        if (isnan(locks[i].cant_value))
            continue;
        CantSetting setting = {
            .arc = i, .first = i, .last = i, .cant = outer_side(arc, 0) * locks[i].cant_value};
        if (i > 0 && element_type(arc - 1) == ELEMENT_TRANSITION)
            setting.first--;
        if (i + 1 < alignment->count && element_type(arc + 1) == ELEMENT_TRANSITION)
            setting.last++;
        TRY(set_cant(pool, alignment, setting));
    }
    return true;
}

bool carry_cant(Pool *pool, const Alignment *start, const Lock *locks, const Draft *draft,
                CantLine *carried)
{
    Alignment locked = *start;
    TRY(set_locked_cants(pool, &locked, locks));
    *carried = (CantLine){.form = start->cant.form};
    for (size_t i = 0; i < locked.cant.points.count; i++) {
        CantPoint point = locked.cant.points.items[i];
        point.station = moved_station(draft, point.station);
        TRY(cant_line_add(pool, carried, point));
    }
    return true;
}

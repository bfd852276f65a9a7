#include "realign/search/adaptation.h"

#include "design/proposal.h"
#include "realign/solver/level_traffic.h"
#include "realign/splicing.h"

/* Arcs of one hand whose curvatures differ by less than this share are taken to do with one cant,
 * and so need no ramp for it. A choice of ours, not a limit: the result is checked either way. */
#define LIKE_CURVATURE 0.2

static bool is_too_abrupt(const DraftLevel *own, const Traffic *traffic)
{
    double before = own[-1].level.curvature;
    double after = own->level.curvature;
    double step = fabs(after - before);
    double speed = traffic->speed * KMH;
    Limits limits = limits_at(traffic, after);
    if (EQUILIBRIUM * square(traffic->speed) * step > limits.values[LIMIT_ABRUPT_DEFICIENCY])
        return true;
    if (square(speed) * step * speed / VEHICLE_BASE > limits.values[LIMIT_ABRUPT_RATE])
        return true;
    bool can_share_cant = before * after > 0 && step < LIKE_CURVATURE * fabs(after);
    return !can_share_cant && (!cant_suits(traffic, before, 0) || !cant_suits(traffic, after, 0));
}

bool is_ramp_needed(const DraftLevel *own, const Traffic *traffic)
{
    if (!traffic || own->level.curvature == own[-1].level.curvature)
        return false;
    Traffic at_joint = ramp_traffic(traffic, own, &own->level);
    return is_too_abrupt(own, &at_joint);
}

size_t curve_end(const Draft *draft, size_t first)
{
    const DraftLevel *levels = draft->levels.items;
    size_t end = first + 1;
    while (end < draft->levels.count &&
           levels[end].level.curvature * levels[first].level.curvature > 0)
        end++;
    return end;
}

/* A curve has the highest of its levels' speeds, and a straight that of the faster curve beside it.
 * One at an end keeps its own if that is higher, as it may be cut off from a curve. */
static void spread_speeds(Draft *draft)
{
    DraftLevel *levels = draft->levels.items;
    size_t count = draft->levels.count;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = curve_end(draft, first);
        for (size_t i = first + 1; i < end; i++)
            levels[first].speed = greater(levels[first].speed, levels[i].speed);
        for (size_t i = first + 1; i < end; i++)
            levels[i].speed = levels[first].speed;
    }
    for (size_t i = 0; i < count; i++)
        if (levels[i].level.straight)
            levels[i].speed =
                greater(levels[i > 0 ? i - 1 : i].speed, levels[i + 1 < count ? i + 1 : i].speed);
}

static void want_cant(DraftLevel *own, const Traffic *traffic)
{
    double curvature = own->level.curvature;
    Traffic here = level_traffic(traffic, own, &own->level);
    own->wanted_cant = own->given_cant;
    if (own->level.straight)
        own->cant = own->wanted_cant = 0;
    else if (isnan(own->wanted_cant))
        own->wanted_cant = nearest_cant(&here, curvature, recommended_cant(&here, curvature));
    if (isnan(own->cant))
        own->cant = own->wanted_cant;
}

void draft_adapt(Draft *draft, const Traffic *traffic)
{
    Shape shape = usual_shape(draft);
    spread_speeds(draft);
    for (size_t i = 0; traffic && i < draft->levels.count; i++) {
        DraftLevel *own = &draft->levels.items[i];
        want_cant(own, traffic);
        if (i > 0 && own->level.bare && is_ramp_needed(own, traffic))
            add_ramp(own, shape);
    }
    draft_impose(draft);
}

/* Between curves of one hand, the two ramps at a point can become one. */
size_t remove_short_straights(Draft *draft, const Traffic *traffic)
{
    Shape shape = usual_shape(draft);
    size_t removed = 0;
    for (size_t i = draft->levels.count - 1; i-- > 1;) {
        DraftLevel *own = &draft->levels.items[i];
        Traffic here = level_traffic(traffic, own, &own->level);
        double least = limits_at(&here, 0).values[LIMIT_STRAIGHT_LENGTH];
        if (!own->level.straight || own->level.point || own->locked ||
            !(2 * level_length(&own->level) < least))
            continue;
        shrink_between_ramps(own, shape);
        if (own[-1].level.curvature * own[1].level.curvature > 0 && !own->ramp_locked &&
            !own[1].ramp_locked)
            remove_level(draft, i);
        removed++;
    }
    draft_impose(draft);
    return removed;
}

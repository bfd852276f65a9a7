#include "realign/adaptation.h"

#include "design/proposal.h"

/* A new ramp takes a third of this from each neighbour, or a third of the shorter one. That is only
 * a start: the solver lengthens it. */
#define FIRST_RAMP 10.0 /* m */
/* Arcs of one hand whose curvatures differ by less than this share are taken to do with one cant,
 * and so need no ramp for it. A choice of ours, not a limit: the result is checked either way. */
#define LIKE_CURVATURE 0.2

static bool is_ramp_needed(const DraftLevel *own, const Traffic *traffic)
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

static void add_ramp(DraftLevel *own, Shape shape)
{
    Level *before = &own[-1].level;
    Level *after = &own->level;
    double half = lesser(FIRST_RAMP, lesser(level_length(before), level_length(after))) / 3;
    if (isnan(own[-1].held_length))
        before->end -= half;
    if (isnan(own->held_length))
        after->start += half;
    after->bare = false;
    after->shape = shape;
}

/* The ramps on its two sides then meet where its middle was. */
static void shrink_to_point(DraftLevel *own, Shape shape)
{
    Level *level = &own->level;
    for (int i = 0; i < 2; i++)
        if (own[i].level.bare)
            add_ramp(&own[i], shape);
    level->start = level->end = (level->start + level->end) / 2;
    level->point = true;
}

/* Between curves of one hand, the two ramps at a point can become one. */
static bool can_merge_ramps(const DraftLevel *own)
{
    return own[-1].level.curvature * own[1].level.curvature > 0 && isnan(own->held_ramp) &&
           isnan(own[1].held_ramp);
}

/* New ramps take the shape of the line's last one. */
static Shape usual_shape(const Draft *draft)
{
    Shape shape = SHAPE_CLOTHOID;
    for (size_t i = 1; i < draft->levels.count; i++)
        if (!draft->levels.items[i].level.bare)
            shape = draft->levels.items[i].level.shape;
    return shape;
}

static void want_cant(DraftLevel *own, const Traffic *traffic)
{
    double curvature = own->level.curvature;
    if (own->level.straight)
        own->wanted_cant = 0;
    else if (isnan(own->wanted_cant))
        own->wanted_cant = nearest_cant(traffic, curvature, recommended_cant(traffic, curvature));
    own->cant = own->wanted_cant;
}

static bool is_short_straight(const DraftLevel *own, double shortest)
{
    const Level *level = &own->level;
    return level->straight && !level->point && isnan(own->held_length) &&
           level_length(level) < shortest;
}

void draft_adapt(Draft *draft, const Traffic *traffic, double share)
{
    DraftLevel *levels = draft->levels.items;
    size_t count = draft->levels.count;
    Shape shape = usual_shape(draft);
    for (size_t i = 1; i < count; i++)
        if (levels[i].level.bare && is_ramp_needed(&levels[i], traffic))
            add_ramp(&levels[i], shape);
    double shortest = share * limits_at(traffic, 0).values[LIMIT_STRAIGHT_LENGTH];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        want_cant(&levels[i], traffic);
        levels[kept] = levels[i];
        if (i > 0 && i + 1 < count && is_short_straight(&levels[i], shortest)) {
            /* Its neighbours are not beside it in the array while that is being closed up. */
            DraftLevel three[3] = {levels[kept - 1], levels[i], levels[i + 1]};
            shrink_to_point(&three[1], shape);
            levels[kept - 1] = three[0];
            levels[kept] = three[1];
            levels[i + 1] = three[2];
            if (can_merge_ramps(&three[1]))
                continue;
        }
        kept++;
    }
    draft->levels.count = kept;
    draft_impose(draft);
}

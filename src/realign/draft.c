#include "realign/draft.h"

#include "design/proposal.h"

#define HARMLESS_TURN 1e-3 /* rad */
#define FIRST_RAMP 10.0    /* m; the solver lengthens it */

static DraftLevel stage_at(double station, double length, double curvature, double cant)
{
    return (DraftLevel){{.start = station,
                         .end = station + length,
                         .curvature = curvature,
                         .shape = SHAPE_CLOTHOID,
                         .straight = curvature == 0,
                         .point = length == 0,
                         .bare = true},
                        cant,
                        cant,
                        NAN,
                        NAN,
                        .curvature_held = false};
}

static void lock_level(DraftLevel *stage, const Element *element, Lock lock)
{
    stage->curvature_held |= lock.radius;
    stage->cant_held |= lock.cant && !isnan(fmax(stage->cant, lock.cant_value));
    if (!isnan(lock.radius_value) && !stage->level.straight)
        stage->level.curvature = copysign(1 / lock.radius_value, stage->level.curvature);
    if (!isnan(lock.cant_value) && !stage->level.straight)
        stage->cant = stage->wanted_cant = lock.cant_value;
    stage->held_length = !lock.length               ? NAN
                         : isnan(lock.length_value) ? element->length
                                                    : lock.length_value;
    stage->pinned[0] = lock.place;
    stage->pins[0] = element_pose(element, 0);
}

static void lock_ramp(DraftLevel *stage, const Element *ramp, Lock lock)
{
    stage->level.bare = false;
    stage->level.shape = ramp->shape;
    stage->held_ramp = !lock.length               ? NAN
                       : isnan(lock.length_value) ? ramp->length
                                                  : lock.length_value;
    for (DraftLevel *side = stage - 1; side <= stage; side++) {
        side->curvature_held |= lock.radius;
        side->cant_held |= lock.cant && !isnan(side->cant);
    }
    stage[-1].pinned[1] = lock.place;
    stage[-1].pins[1] = element_pose(ramp, 0);
}

void draft_restore_turns(Draft *draft, size_t first, size_t end, double heading)
{
    DraftLevel *stages = draft->stages.items;
    for (size_t i = first; i + 1 < end; i++) {
        Level *level = &stages[i].level, *next = &stages[i + 1].level;
        double ramp = next->start - level->end, length = level->end - level->start;
        heading += length * level->curvature + ramp * (level->curvature + next->curvature) / 2;
        if (level->straight || level->point || !isnan(stages[i].held_length) || !next->straight ||
            fabs(wrap_angle(stages[i + 1].heading - heading)) < HARMLESS_TURN)
            continue;
        double change = greater(wrap_angle(stages[i + 1].heading - heading) / level->curvature,
                                MIN_PART_LENGTH - length);
        double back = i > first && stages[i - 1].level.straight && !stages[i - 1].level.point
                          ? change / 2
                          : 0;
        heading += change * level->curvature;
        stages[i - (i > 0)].level.end -= back;
        level->start -= back;
        level->end += change - back;
        next->start += change - back;
    }
    draft_impose(draft);
}

bool draft_from_alignment(Context *context, Pool *pool, const Alignment *alignment,
                          const Lock *locks, Draft *draft)
{
    *draft = (Draft){.origin = element_pose(alignment->elements, 0)};
    if (!LIST_RESERVE(pool, draft->stages, alignment->count + 1))
        return FAIL_MEMORY(context);
    DraftLevel *stages = draft->stages.items;
    size_t count = 0;
    for (size_t i = 0; i <= alignment->count; i++) {
        const Element *element = &alignment->elements[i - (i == alignment->count)],
                      *before = i > 0 ? &alignment->elements[i - 1] : NULL;
        bool ramps = element_type(element) == ELEMENT_TRANSITION,
             after_ramp = before && element_type(before) == ELEMENT_TRANSITION;
        int end = i == alignment->count;
        if (ramps && element->shape > SHAPE_CUBIC)
            return FAIL(context,
                        "element %zu is a %s curve, which cannot be realigned; change its shape",
                        i + 1, SHAPE_NAMES[element->shape]);
        if (ramps ? before && !after_ramp : end)
            continue;
        stages[count] =
            stage_at(element->station + end * element->length, ramps ? 0 : element->length,
                     element->curvature[end], fabs(element->cant[end]));
        if (!ramps)
            lock_level(&stages[count], element, locks[i]);
        if (after_ramp)
            lock_ramp(&stages[count], before, locks[i - 1]);
        stages[count++].heading = element_pose(element, end * element->length).heading;
    }
    draft->stages.count = count;

    draft_impose(draft);
    return true;
}

Element stage_ramp(const DraftLevel *stage)
{
    Level levels[2] = {stage[-1].level, stage->level};
    Element ramp = element_make(greater(levels[1].start - levels[0].end, MIN_PART_LENGTH),
                                levels[0].curvature, levels[1].curvature, ramp_shape(&levels[1]));
    ramp.cant[0] = stage[-1].cant;
    ramp.cant[1] = stage->cant;
    return ramp;
}

bool ramp_is_whole(const Draft *draft, size_t index)
{
    const DraftLevel *stage = &draft->stages.items[index];
    return !stage->level.bare && !(index == 1 && stage[-1].level.point) &&
           !(index + 1 == draft->stages.count && stage->level.point);
}

static bool needs_ramp(const DraftLevel *stage, const Traffic *traffic)
{
    double before = stage[-1].level.curvature, after = stage->level.curvature,
           step = fabs(after - before), speed = traffic->speed * KMH;
    Limits limits = limits_at(traffic, after);
    bool can_share_cant = before * after > 0 && fabs(after - before) < 0.2 * fabs(after);
    return EQUILIBRIUM * square(traffic->speed) * step > limits.values[LIMIT_ABRUPT_DEFICIENCY] ||
           square(speed) * step * speed / VEHICLE_BASE > limits.values[LIMIT_ABRUPT_RATE] ||
           (!can_share_cant && (!cant_suits(traffic, before, 0) || !cant_suits(traffic, after, 0)));
}

static void add_ramp(DraftLevel *stage, Shape shape)
{
    Level *before = &stage[-1].level, *after = &stage->level;
    double half =
        lesser(FIRST_RAMP, lesser(before->end - before->start, after->end - after->start)) / 3;
    before->end -= isnan(stage[-1].held_length) ? half : 0;
    after->start += isnan(stage->held_length) ? half : 0;
    after->bare = false;
    after->shape = shape;
}

/* The ramps on its two sides meet where it was; between curves of one hand they become one. */
static bool remove_straight(DraftLevel *stage, Shape shape)
{
    Level *level = &stage->level;
    for (int i = 0; i < 2; i++)
        if (stage[i].level.bare)
            add_ramp(&stage[i], shape);
    level->start = level->end = (level->start + level->end) / 2;
    level->point = true;
    return stage[-1].level.curvature * stage[1].level.curvature > 0 && isnan(stage->held_ramp) &&
           isnan(stage[1].held_ramp);
}

void draft_adapt(Draft *draft, const Traffic *traffic, double share)
{
    DraftLevel *stages = draft->stages.items;
    Shape shape = SHAPE_CLOTHOID;
    size_t kept = 0, count = draft->stages.count;
    for (size_t i = 1; i < count; i++)
        shape = stages[i].level.bare ? shape : stages[i].level.shape;
    for (size_t i = 1; i < count; i++)
        if (stages[i].level.bare && needs_ramp(&stages[i], traffic))
            add_ramp(&stages[i], shape);
    double shortest = share * limits_at(traffic, 0).values[LIMIT_STRAIGHT_LENGTH];
    for (size_t i = 0; i < count; i++) {
        DraftLevel *stage = &stages[i];
        Level *level = &stage->level;
        if (isnan(stage->wanted_cant) || level->straight)
            stage->wanted_cant = level->straight
                                     ? 0
                                     : nearest_cant(traffic, level->curvature,
                                                    recommended_cant(traffic, level->curvature));
        stage->cant = stage->wanted_cant;
        bool too_short = i > 0 && i + 1 < count && level->straight && !level->point &&
                         isnan(stage->held_length) && level->end - level->start < shortest;
        stages[kept] = *stage;
        if (too_short) {
            DraftLevel three[3] = {stages[kept - 1], *stage, stage[1]};
            bool vanishes = remove_straight(&three[1], shape);
            stages[kept - 1] = three[0];
            stages[kept] = three[1];
            stage[1] = three[2];
            kept -= vanishes;
        }
        kept++;
    }
    draft->stages.count = kept;
    draft_impose(draft);
}

void draft_impose(Draft *draft)
{
    double cursor = draft->stages.items->level.start;
    for (DraftLevel *stage = draft->stages.items; stage < draft->stages.items + draft->stages.count;
         stage++) {
        Level *level = &stage->level;
        level->start = level->bare                ? cursor
                       : !isnan(stage->held_ramp) ? cursor + stage->held_ramp
                                                  : greater(level->start, cursor + MIN_PART_LENGTH);
        cursor = level->end = level->point ? level->start
                              : !isnan(stage->held_length)
                                  ? level->start + stage->held_length
                                  : greater(level->end, level->start + MIN_PART_LENGTH);
    }
}

bool draft_to_alignment(Context *context, Pool *pool, const Draft *draft, Alignment *alignment)
{
    LevelPlan plan = {.origin = draft->origin};
    for (size_t i = 0; i < draft->stages.count; i++)
        if (!LIST_PUSH(pool, plan.levels, draft->stages.items[i].level))
            return FAIL_MEMORY(context);
    TRY(plan_to_alignment(context, pool, &plan, alignment));
    Element *element = alignment->elements;
    for (const DraftLevel *stage = draft->stages.items;
         stage < draft->stages.items + draft->stages.count; stage++)
        for (int ramp = !stage->level.bare; ramp >= stage->level.point; ramp--, element++) {
            element->cant[0] = stage[-ramp].cant;
            element->cant[1] = stage->cant;
        }
    return true;
}

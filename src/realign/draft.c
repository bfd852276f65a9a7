#include "realign/draft.h"

/* An error in a curve's turn that is left to the solver: it is 1 m aside after a kilometre. */
#define HARMLESS_TURN 1e-3 /* rad */
/* m by which an arc may grow beyond its double. A turn that needs more is not that arc's. */
#define LONGEST_GROWTH 50.0

static DraftLevel free_level(double station, double length, double curvature, double cant)
{
    return (DraftLevel){.level = {.start = station,
                                  .end = station + length,
                                  .curvature = curvature,
                                  .shape = SHAPE_CLOTHOID,
                                  .straight = curvature == 0,
                                  .point = length == 0,
                                  .bare = true},
                        .cant = cant,
                        .wanted_cant = cant,
                        .given_cant = cant,
                        .held_ramp = NAN,
                        .held_length = NAN,
                        .speed = INFINITY,
                        .was_at = {station, station + length}};
}

/* NaN if it is free. */
static double locked_length(const Element *element, Lock lock)
{
    if (!lock.length)
        return NAN;
    return isnan(lock.length_value) ? element->length : lock.length_value;
}

static void lock_level(DraftLevel *own, const Element *element, Lock lock)
{
    own->locked |= holds_any(lock);
    own->curvature_held |= lock.radius;
    own->cant_held |= lock.cant && !isnan(fmax(own->cant, lock.cant_value));
    if (!isnan(lock.radius_value) && !own->level.straight)
        own->level.curvature = copysign(1 / lock.radius_value, own->level.curvature);
    if (!isnan(lock.cant_value) && !own->level.straight)
        own->cant = own->wanted_cant = own->given_cant = lock.cant_value;
    own->held_length = locked_length(element, lock);
    own->pinned[0] = lock.place;
    own->pins[0] = element_pose(element, 0);
}

static void lock_ramp(DraftLevel *own, const Element *ramp, Lock lock)
{
    own->level.bare = false;
    own->level.shape = ramp->shape;
    own->ramp_locked = holds_any(lock);
    own->held_ramp = locked_length(ramp, lock);
    for (DraftLevel *side = own - 1; side <= own; side++) {
        side->locked |= lock.radius;
        side->curvature_held |= lock.radius;
        side->cant_held |= lock.cant && !isnan(side->cant);
    }
    own[-1].pinned[1] = lock.place;
    own[-1].pins[1] = element_pose(ramp, 0);
}

/* Of the arc at `index`, in a run of curved levels from `first` to the straight at `end`. Half of
 * the change goes backwards, if there is a straight to take it from. */
static void lengthen_arc(DraftLevel *levels, size_t first, size_t index, size_t end,
                         bool has_straight, double change)
{
    double back = has_straight && !levels[first - 1].level.point ? change / 2 : 0;
    if (has_straight)
        levels[first - 1].level.end -= back;
    for (size_t i = first; i < end; i++) {
        levels[i].level.start += i > index ? change - back : -back;
        levels[i].level.end += i >= index ? change - back : -back;
    }
    levels[end].level.start += change - back;
    if (levels[end].level.point)
        levels[end].level.end = levels[end].level.start;
}

/* Of those whose length is free; `end` if there is none. */
static size_t tightest_arc(const DraftLevel *levels, size_t first, size_t end)
{
    size_t tightest = end;
    for (size_t i = first; i < end; i++)
        if (!levels[i].level.point && isnan(levels[i].held_length) &&
            fabs(levels[i].level.curvature) > fabs(levels[tightest].level.curvature))
            tightest = i;
    return tightest;
}

void draft_restore_turns(Draft *draft, size_t first, size_t end, double heading)
{
    DraftLevel *levels = draft->levels.items;
    for (size_t i = first + 1, run = first; i < end; i++) {
        const Level *level = &levels[i].level, *before = &levels[i - 1].level;
        heading += level_length(before) * before->curvature +
                   (level->start - before->end) * (before->curvature + level->curvature) / 2;
        run = before->straight ? i : run;
        double missing_turn = wrap_angle(levels[i].lay[0].heading - heading);
        size_t index = level->straight ? tightest_arc(levels, run, i) : i;
        if (index == i || fabs(missing_turn) < HARMLESS_TURN)
            continue;
        const Level *arc = &levels[index].level;
        double change = clamp(missing_turn / arc->curvature, MIN_PART_LENGTH - level_length(arc),
                              level_length(arc) + LONGEST_GROWTH);
        heading += change * arc->curvature;
        lengthen_arc(levels, run, index, i, run > first, change);
    }
    draft_impose(draft);
}

static bool is_transition(const Element *element)
{
    return element_type(element) == ELEMENT_TRANSITION;
}

/* The level at one end of an element: all of it, or a point if it is a transition. */
static DraftLevel level_at_end(const Alignment *alignment, size_t index, int end)
{
    const Element *element = &alignment->elements[index];
    double distance = end ? element->length : 0;
    double length = is_transition(element) ? 0 : element->length;
    /* Run-offs may reach into an arc from both ends. */
    double cant =
        length > 0 ? middle_cant(alignment, element) : element_cants(alignment, index).at[end];
    DraftLevel own =
        free_level(element->station + distance, length, element->curvature[end], fabs(cant));
    own.lay[0] = element_pose(element, distance);
    own.lay[1] = element_pose(element, distance + length);
    return own;
}

bool draft_from_alignment(Context *context, Pool *pool, const Alignment *alignment,
                          const Lock *locks, Draft *draft)
{
    const Element *elements = alignment->elements;
    *draft = (Draft){.origin = element_pose(elements, 0)};
    if (!LIST_RESERVE(pool, draft->levels, alignment->count + 1))
        return FAIL_MEMORY(context);
    DraftLevel *next = draft->levels.items;
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &elements[i];
        bool after_ramp = i > 0 && is_transition(element - 1);
        if (is_transition(element) && element->shape > SHAPE_CUBIC)
            return FAIL(context,
                        "element %zu is a %s curve, which cannot be realigned; change its shape",
                        i + 1, SHAPE_NAMES[element->shape]);
        /* A ramp needs a point to start from only where no level lies before it. */
        if (is_transition(element) && i > 0 && !after_ramp)
            continue;
        *next = level_at_end(alignment, i, 0);
        if (!is_transition(element))
            lock_level(next, element, locks[i]);
        if (after_ramp)
            lock_ramp(next, element - 1, locks[i - 1]);
        next++;
    }
    size_t last = alignment->count - 1;
    if (is_transition(&elements[last])) {
        *next = level_at_end(alignment, last, 1);
        lock_ramp(next++, &elements[last], locks[last]);
    }
    draft->levels.count = (size_t)(next - draft->levels.items);
    draft_impose(draft);
    return true;
}

Element draft_ramp(const DraftLevel *own)
{
    Level levels[2] = {own[-1].level, own->level};
    return element_make(greater(levels[1].start - levels[0].end, MIN_PART_LENGTH),
                        levels[0].curvature, levels[1].curvature, ramp_shape(&levels[1]));
}

size_t draft_level_at(const Draft *draft, double station)
{
    size_t index = 0;
    while (index + 1 < draft->levels.count && draft->levels.items[index].level.end < station)
        index++;
    return index;
}

bool is_whole_ramp(const Draft *draft, size_t index)
{
    const DraftLevel *own = &draft->levels.items[index];
    bool opens_line = index == 1 && own[-1].level.point;
    bool closes_line = index + 1 == draft->levels.count && own->level.point;
    return !own->level.bare && !opens_line && !closes_line;
}

/* Where a part that begins at `from` ends: after its held length, or else where it did. */
static double part_end(double from, double held_length, double present_end)
{
    return isnan(held_length) ? greater(present_end, from + MIN_PART_LENGTH) : from + held_length;
}

void draft_impose(Draft *draft)
{
    double reached = draft->levels.items->level.start;
    for (size_t i = 0; i < draft->levels.count; i++) {
        DraftLevel *own = &draft->levels.items[i];
        Level *level = &own->level;
        level->start = level->bare ? reached : part_end(reached, own->held_ramp, level->start);
        level->end =
            level->point ? level->start : part_end(level->start, own->held_length, level->end);
        reached = level->end;
    }
}

static bool add_cant(Pool *pool, const Draft *draft, Alignment *alignment)
{
    const Element *element = alignment->elements;
    for (size_t i = 0; i < draft->levels.count; i++) {
        const DraftLevel *own = &draft->levels.items[i];
        if (!own->level.bare) {
            TRY(cant_add_element(pool, &alignment->cant, element,
                                 cants_from_outer(element, own[-1].cant, own->cant)));
            element++;
        }
        if (!own->level.point) {
            TRY(cant_add_element(pool, &alignment->cant, element,
                                 cants_from_outer(element, own->cant, own->cant)));
            element++;
        }
    }
    return true;
}

bool draft_to_alignment(Context *context, Pool *pool, const Draft *draft, Alignment *alignment)
{
    LevelPlan plan = {.origin = draft->origin};
    for (size_t i = 0; i < draft->levels.count; i++)
        if (!LIST_PUSH(pool, plan.levels, draft->levels.items[i].level))
            return FAIL_MEMORY(context);
    TRY(plan_to_alignment(context, pool, &plan, alignment));
    return add_cant(pool, draft, alignment) || FAIL_MEMORY(context);
}

#include "realign/draft.h"

/* An error in a curve's turn that is left to the solver: it is 1 m aside after a kilometre. */
#define HARMLESS_TURN 1e-3 /* rad */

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
                        .held_ramp = NAN,
                        .held_length = NAN,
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
    own->curvature_held |= lock.radius;
    own->cant_held |= lock.cant && !isnan(fmax(own->cant, lock.cant_value));
    if (!isnan(lock.radius_value) && !own->level.straight)
        own->level.curvature = copysign(1 / lock.radius_value, own->level.curvature);
    if (!isnan(lock.cant_value) && !own->level.straight)
        own->cant = own->wanted_cant = lock.cant_value;
    own->held_length = locked_length(element, lock);
    own->pinned[0] = lock.place;
    own->pins[0] = element_pose(element, 0);
}

static void lock_ramp(DraftLevel *own, const Element *ramp, Lock lock)
{
    own->level.bare = false;
    own->level.shape = ramp->shape;
    own->held_ramp = locked_length(ramp, lock);
    for (DraftLevel *side = own - 1; side <= own; side++) {
        side->curvature_held |= lock.radius;
        side->cant_held |= lock.cant && !isnan(side->cant);
    }
    own[-1].pinned[1] = lock.place;
    own[-1].pins[1] = element_pose(ramp, 0);
}

/* Half of the change goes backwards, if there is a straight to take it from. */
static void lengthen_arc(DraftLevel *own, bool is_first, double change)
{
    double back = 0;
    if (!is_first && own[-1].level.straight && !own[-1].level.point) {
        back = change / 2;
        own[-1].level.end -= back;
    }
    own->level.start -= back;
    own->level.end += change - back;
    own[1].level.start += change - back;
}

void draft_restore_turns(Draft *draft, size_t first, size_t end, double heading)
{
    for (size_t i = first; i + 1 < end; i++) {
        DraftLevel *own = &draft->levels.items[i];
        const Level *level = &own->level;
        const Level *next = &own[1].level;
        double length = level_length(level);
        double ramp = next->start - level->end;
        heading += length * level->curvature + ramp * (level->curvature + next->curvature) / 2;
        double missing_turn = wrap_angle(own[1].heading - heading);
        bool is_free_arc = !level->straight && !level->point && isnan(own->held_length);
        if (!is_free_arc || !next->straight || fabs(missing_turn) < HARMLESS_TURN)
            continue;
        double change = greater(missing_turn / level->curvature, MIN_PART_LENGTH - length);
        heading += change * level->curvature;
        lengthen_arc(own, i == first, change);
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
    double cant = length > 0 ? cant_at(alignment, element->station + length / 2)
                             : element_cants(alignment, index).at[end];
    DraftLevel own =
        free_level(element->station + distance, length, element->curvature[end], fabs(cant));
    own.heading = element_pose(element, distance).heading;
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

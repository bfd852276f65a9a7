#include "design/proposal.h"
#include "realign/search/edits.h"
#include "realign/solver/rounding.h"

/* Levels that no ramp parts have one cant. */
static void release_cants(Draft *draft, size_t first, size_t last)
{
    DraftLevel *levels = draft->levels.items;
    while (first > 0 && levels[first].level.bare)
        first--;
    for (size_t i = first; i < draft->levels.count && (i <= last || levels[i].level.bare); i++)
        release_cant(&levels[i]);
}

void release_around(Draft *draft, size_t first, size_t end)
{
    size_t before = first > 0 ? first - 1 : 0;
    for (size_t i = before; i <= end + 1 && i < draft->levels.count; i++) {
        if (i <= end)
            release_radius(&draft->levels.items[i]);
        if (i > 0)
            release_ramp(&draft->levels.items[i]);
    }
    release_cants(draft, before, end);
}

/* It and its neighbours are rounded again, now that the rest is round. */
static bool try_rounding_again(Sketch *sketch, size_t index, int way)
{
    const Demands *demands = &sketch->demands;
    (void)way;
    release_around(&sketch->draft, index, index + 1);
    return demands->traffic || !isnan(demands->radius_step) || !isnan(demands->length_step);
}

static bool try_other_radius(Sketch *sketch, size_t index, int way)
{
    DraftLevel *own = &sketch->draft.levels.items[index];
    double step = sketch->demands.radius_step;
    double radius = 1 / fabs(own->level.curvature) + way * step;
    if (!own->radius_rounded || radius < step / 2)
        return false;
    release_around(&sketch->draft, index, index + 1);
    hold_radius(own, step * round(radius / step));
    return true;
}

/* The one that leads to level `index`. */
static bool try_other_ramp(Sketch *sketch, size_t index, int way)
{
    if (index == sketch->draft.levels.count)
        return false;
    DraftLevel *own = &sketch->draft.levels.items[index];
    double change = way * sketch->demands.length_step;
    if (!own->ramp_rounded || own->held_ramp + change < fabs(change) / 2)
        return false;
    own->held_ramp += change;
    if (!own[-1].level.point && isnan(own[-1].held_length))
        own[-1].level.end -= change / 2;
    release_cants(&sketch->draft, index - 1, index);
    /* At a speed, a shorter ramp may need a wider curve. */
    for (DraftLevel *side = own - 1; side <= own && sketch->demands.traffic && way < 0; side++)
        release_radius(side);
    return true;
}

/* A ramp beside a straight is tried with its arc. */
static bool try_other_entry(Sketch *sketch, size_t index, int way)
{
    return !sketch->draft.levels.items[index].level.straight && try_other_ramp(sketch, index, way);
}

static bool try_other_exit(Sketch *sketch, size_t index, int way)
{
    return !sketch->draft.levels.items[index].level.straight &&
           try_other_ramp(sketch, index + 1, way);
}

static bool try_other_ramps(Sketch *sketch, size_t index, int way)
{
    return try_other_ramp(sketch, index, way) && try_other_ramp(sketch, index + 1, way);
}

/* Only where the rounded cant is not the wanted one, and so was set by the slews. */
static bool try_other_cant(Sketch *sketch, size_t index, int way)
{
    DraftLevel *own = &sketch->draft.levels.items[index];
    double cant = own->cant + way * CANT_STEP;
    if (!own->cant_rounded || own->level.straight || own->cant == own->wanted_cant || cant < 0)
        return false;
    release_around(&sketch->draft, index, index + 1);
    own->cant = cant;
    own->cant_held = own->cant_rounded = true;
    return true;
}

static const Edit EDITS[] = {{try_rounding_again, 0}, {try_other_radius, 1}, {try_other_radius, -1},
                             {try_other_entry, 1},    {try_other_entry, -1}, {try_other_exit, 1},
                             {try_other_exit, -1},    {try_other_ramps, 1},  {try_other_ramps, -1},
                             {try_other_cant, 1},     {try_other_cant, -1}};

const Edits VALUE_EDITS = {EDITS, COUNT_OF(EDITS)};

#include "realign/search/adaptation.h"
#include "realign/search/edits.h"
#include "realign/solver/rounding.h"
#include "realign/splicing.h"

/* A level that turns by more than this is no slip of the fit, and is not tried away. */
#define SLIGHT_TURN 0.01 /* rad */
/* m. Nor is a longer straight: the strictest set asks for 111 m at 200 km/h. */
#define SHORT_LEVEL 150.0
#define SHORTEST_SPLIT 40.0 /* m of arc, so that each part is longer than a bogie spacing */
#define LEAST_PART 0.15     /* share of an arc that a split starts each part with */
/* of the straight's: the new arc starts with about its neighbours' radius */
#define BENT_LENGTH 12
#define OPENED_LENGTH 5.0 /* m that a new level starts with */

static DraftLevel *level_of(Sketch *sketch, size_t index)
{
    return &sketch->draft.levels.items[index];
}

/* Whether levels `first` to `last` exist, and neither they nor the ramps between them are locked.
 */
static bool are_free(Sketch *sketch, size_t first, size_t last)
{
    if (first > last || last >= sketch->draft.levels.count)
        return false;
    for (size_t i = first; i <= last; i++)
        if (level_of(sketch, i)->locked || (i > first && level_of(sketch, i)->ramp_locked))
            return false;
    return true;
}

/* It has both neighbours, and neither it nor its ramps are locked. */
static bool is_free_inner(Sketch *sketch, size_t index)
{
    const DraftLevel *own = level_of(sketch, index);
    return index > 0 && index + 1 < sketch->draft.levels.count && !own->locked &&
           !own->ramp_locked && !own[1].ramp_locked;
}

static bool is_slight(const Level *level)
{
    return level_length(level) < SHORT_LEVEL ||
           (!level->straight && fabs(level->curvature) * level_length(level) < SLIGHT_TURN);
}

static bool lies_in_one_hand(const DraftLevel *own)
{
    return own[-1].level.curvature * own[1].level.curvature > 0;
}

/* Whether the line turns much as before, if the curvature runs straight from one neighbour's to the
 * other's. Its neighbours can make up for a turn that is small beside their own. */
static bool is_alike_without(const DraftLevel *own)
{
    const Level *before = &own[-1].level, *level = &own->level, *after = &own[1].level;
    double turn = wrap_angle(own[1].lay[0].heading - own[-1].lay[1].heading);
    double change =
        turn - (after->start - before->end) * (before->curvature + after->curvature) / 2;
    double theirs = fabs(before->curvature) * level_length(before) +
                    fabs(after->curvature) * level_length(after);
    return level_length(level) < OPENED_LENGTH || fabs(change) < SLIGHT_TURN + theirs;
}

static bool try_remove(Sketch *sketch, size_t index, int way)
{
    const DraftLevel *own = level_of(sketch, index);
    (void)way;
    if (!is_free_inner(sketch, index) || !is_slight(&own->level))
        return false;
    if (!own[-1].level.straight || !own[1].level.straight) {
        if (!is_alike_without(own))
            return false;
        remove_level(&sketch->draft, index);
        return true;
    }
    double turn = wrap_angle(own[1].lay[0].heading - own[-1].lay[1].heading);
    if (fabs(turn) > SLIGHT_TURN || !are_free(sketch, index - 1, index + 1))
        return false;
    merge_levels(&sketch->draft, index - 1, index + 1);
    return true;
}

/* With a way of 1, a bare joint on one side stays so. */
static bool try_shrink(Sketch *sketch, size_t index, int way)
{
    DraftLevel *own = level_of(sketch, index);
    if (!is_free_inner(sketch, index) || own->level.point ||
        level_length(&own->level) > SHORT_LEVEL)
        return false;
    if (way == 0)
        shrink_between_ramps(own, usual_shape(&sketch->draft));
    else if (own->level.bare != own[1].level.bare && !own[-1].level.point && !own[1].level.point)
        shrink_to_point(own);
    else
        return false;
    return true;
}

static bool try_open(Sketch *sketch, size_t index, int way)
{
    Level *level = &level_of(sketch, index)->level;
    (void)way;
    if (!is_free_inner(sketch, index) || !level->point)
        return false;
    level->point = false;
    level->start -= OPENED_LENGTH / 2;
    level->end += OPENED_LENGTH / 2;
    return true;
}

/* The straight of a broken-back curve, with its ramps, becomes an arc between the two others. */
static bool try_bend(Sketch *sketch, size_t index, int way)
{
    DraftLevel *own = level_of(sketch, index);
    (void)way;
    if (!is_free_inner(sketch, index) || !are_free(sketch, index - 1, index + 1) ||
        !own->level.straight || !is_slight(&own->level) || !lies_in_one_hand(own) ||
        own[-1].level.point || own[1].level.point)
        return false;
    double taken = BENT_LENGTH / 2.0 * (own[1].level.start - own[-1].level.end);
    split_level(&sketch->draft, index + 1, lesser(taken / level_length(&own[1].level), 0.4));
    split_level(&sketch->draft, index - 1, greater(1 - taken / level_length(&own[-1].level), 0.6));
    merge_levels(&sketch->draft, index, index + 2);
    return true;
}

/* With the arc behind, the one ahead, or both, across whatever is between them. */
static bool try_merge(Sketch *sketch, size_t index, int way)
{
    size_t first = index - (way <= 0), last = index + (way >= 0);
    if (!are_free(sketch, first, last) ||
        !(level_of(sketch, first)->level.curvature * level_of(sketch, last)->level.curvature > 0) ||
        (way == 0 && !is_slight(&level_of(sketch, index)->level)))
        return false;
    merge_levels(&sketch->draft, first, last);
    return true;
}

static bool can_split(Sketch *sketch, size_t index)
{
    const DraftLevel *own = level_of(sketch, index);
    return !own->locked && !own->level.straight && level_length(&own->level) > SHORTEST_SPLIT;
}

/* The parts of a compound curve, which start with one radius unless `way` is given. They then
 * alternate between the round radii on both sides of it, the larger first for a way of 1. */
static bool try_split(Sketch *sketch, size_t index, int way, size_t parts)
{
    DraftLevel *own = level_of(sketch, index);
    double step = sketch->demands.radius_step, radius = 1 / fabs(own->level.curvature);
    if (!can_split(sketch, index) || (way != 0 && !(radius > step)))
        return false;
    double outer = step * (floor(radius / step) + (way > 0)), inner = outer - way * step;
    double share = way == 0 ? 0.5 : (1 / radius - 1 / inner) / (1 / outer - 1 / inner);
    share = clamp(share, LEAST_PART, 1 - LEAST_PART);
    split_level(&sketch->draft, index, parts == 2 ? share : share / 2);
    if (parts == 3)
        split_level(&sketch->draft, index + 1, (1 - share) / (1 - share / 2));
    for (size_t i = 0; i < parts && way != 0; i++)
        hold_radius(&own[i], i == 1 ? inner : outer);
    return true;
}

static bool try_split_in_two(Sketch *sketch, size_t index, int way)
{
    return try_split(sketch, index, way, 2);
}

static bool try_split_in_three(Sketch *sketch, size_t index, int way)
{
    return try_split(sketch, index, way, 3);
}

/* Gives a bare joint a ramp, or takes its ramp away. */
static bool try_other_joint(Sketch *sketch, size_t index, int way)
{
    size_t after = index + (way > 0);
    if (after == 0 || after == sketch->draft.levels.count)
        return false;
    DraftLevel *own = level_of(sketch, after);
    if (own->ramp_locked || own->level.curvature == own[-1].level.curvature)
        return false;
    if (own->level.bare) {
        add_ramp(own, usual_shape(&sketch->draft));
        return true;
    }
    if (!are_free(sketch, after - 1, after))
        return false;
    remove_ramp(own, after + 1 == sketch->draft.levels.count);
    return !is_ramp_needed(own, sketch->demands.traffic);
}

static const Edit EDITS[] = {
    {try_remove, 0},         {try_shrink, 0},         {try_shrink, 1},
    {try_open, 0},           {try_merge, 0},          {try_merge, -1},
    {try_merge, 1},          {try_bend, 0},           {try_other_joint, -1},
    {try_other_joint, 1},    {try_split_in_two, 0},   {try_split_in_two, 1},
    {try_split_in_two, -1},  {try_split_in_three, 0}, {try_split_in_three, 1},
    {try_split_in_three, -1}};

const Edits SEQUENCE_EDITS = {EDITS, COUNT_OF(EDITS)};

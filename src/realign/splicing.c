#include "realign/splicing.h"

#include <string.h>

/* A new ramp takes a third of this from each neighbour, or a third of the shorter one. That is only
 * a start: the solver lengthens it. */
#define FIRST_RAMP 10.0 /* m */
#define TWIN_SHARE 1e-5 /* of a curvature: a centimetre in a radius of a kilometre */

static void erase(Draft *draft, size_t first, size_t count)
{
    DraftLevel *levels = draft->levels.items + first;
    draft->levels.count -= count;
    memmove(levels, levels + count, (draft->levels.count - first) * sizeof *levels);
}

void merge_levels(Draft *draft, size_t first, size_t last)
{
    DraftLevel *levels = draft->levels.items;
    DraftLevel *merged = &levels[first];
    const DraftLevel *longest = merged;
    double turn = merged->level.curvature * level_length(&merged->level);
    for (const DraftLevel *own = merged + 1; own <= levels + last; own++) {
        const Level *level = &own->level;
        turn +=
            level->curvature * level_length(level) +
            (level->curvature + own[-1].level.curvature) / 2 * (level->start - own[-1].level.end);
        merged->speed = greater(merged->speed, own->speed);
        if (!level->straight && level_length(level) > level_length(&longest->level))
            longest = own;
    }
    merged->cant = longest->cant;
    merged->given_cant = longest->given_cant;
    merged->level.end = levels[last].level.end;
    merged->was_at[1] = levels[last].was_at[1];
    merged->lay[1] = levels[last].lay[1];
    merged->pinned[1] = levels[last].pinned[1];
    merged->pins[1] = levels[last].pins[1];
    merged->level.point = false;
    merged->level.straight &= levels[last].level.straight;
    merged->level.curvature = merged->level.straight ? 0 : turn / level_length(&merged->level);
    merged->curvature_held = merged->radius_rounded = false;
    merged->cant_held = merged->cant_rounded = false;
    erase(draft, first + 1, last - first);
}

void split_level(Draft *draft, size_t index, double share)
{
    DraftLevel *own = &draft->levels.items[index];
    memmove(own + 1, own, (draft->levels.count++ - index) * sizeof *own);
    own->level.end = own[1].level.start = own->level.start + share * level_length(&own->level);
    own->was_at[1] = own[1].was_at[0] = own->was_at[0] + share * (own->was_at[1] - own->was_at[0]);
    own[1].level.bare = true;
    own[1].held_ramp = NAN;
    own[1].ramp_rounded = own[1].ramp_locked = false;
}

void remove_level(Draft *draft, size_t index)
{
    DraftLevel *own = &draft->levels.items[index];
    Level *next = &own[1].level;
    if (own->level.bare && next->bare)
        own[-1].level.end = next->start = (own->level.start + own->level.end) / 2;
    else if (next->bare)
        next->shape = own->level.shape;
    next->bare &= own->level.bare;
    own[1].held_ramp = NAN;
    own[1].ramp_rounded = false;
    erase(draft, index, 1);
}

void add_ramp(DraftLevel *own, Shape shape)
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

/* A point that no ramp touches would be nothing at all. */
void remove_ramp(DraftLevel *own, bool is_last)
{
    own[-1].level.end = own->level.start = (own[-1].level.end + own->level.start) / 2;
    own[-1].level.point &= !own[-1].level.bare;
    own->level.point &= !is_last && !own[1].level.bare;
    if (own[-1].level.point)
        own[-1].level.start = own[-1].level.end;
    own->level.bare = true;
    own->held_ramp = NAN;
    own->ramp_rounded = false;
}

void shrink_to_point(DraftLevel *own)
{
    Level *level = &own->level;
    double middle = (level->start + level->end) / 2;
    if (level->bare)
        own[-1].level.end = middle;
    if (own[1].level.bare)
        own[1].level.start = middle;
    level->start = level->end = middle;
    level->point = true;
}

void shrink_between_ramps(DraftLevel *own, Shape shape)
{
    for (int i = 0; i < 2; i++)
        if (own[i].level.bare)
            add_ramp(&own[i], shape);
    shrink_to_point(own);
}

Shape usual_shape(const Draft *draft)
{
    Shape shape = SHAPE_CLOTHOID;
    for (size_t i = 1; i < draft->levels.count; i++)
        if (!draft->levels.items[i].level.bare)
            shape = draft->levels.items[i].level.shape;
    return shape;
}

/* Where a lock keeps them apart, they get just the same radius, so that what lies between them is
 * an arc and not a transition of no change. */
size_t merge_twins(Draft *draft)
{
    size_t merged = 0;
    for (size_t i = draft->levels.count; i-- > 1;) {
        DraftLevel *own = &draft->levels.items[i];
        double curvature = own->level.curvature, change = curvature - own[-1].level.curvature;
        if (!(fabs(change) < TWIN_SHARE * fabs(curvature)))
            continue;
        if (!own[-1].locked && !own->locked && !own->ramp_locked) {
            bool is_round = own->radius_rounded;
            merge_levels(draft, i - 1, i);
            own[-1].level.curvature = curvature;
            own[-1].curvature_held = own[-1].radius_rounded = is_round;
            merged++;
        } else if (change != 0 && !(own->curvature_held && own[-1].curvature_held)) {
            own->level.curvature = own[-1].level.curvature =
                own->curvature_held ? curvature : own[-1].level.curvature;
            own->curvature_held = own[-1].curvature_held = true;
            merged++;
        }
    }
    return merged;
}

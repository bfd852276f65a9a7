#include "levels/holds.h"

#include <string.h>

#define HOLD_SLACK 1e-3 /* m, that the solver's rounding may leave uncovered */

#define LEAST_REMNANT (2 * MIN_PART_LENGTH) /* m; room for a level and a ramp */

static Level level_for(const Hold *hold, Shape shape)
{
    double curvature = isnan(hold->curvature) ? hold->guess : hold->curvature;
    return (Level){.start = hold->from,
                   .end = hold->to,
                   .curvature = hold->straight ? 0 : curvature,
                   .shape = shape,
                   .straight = hold->straight};
}

/* Keeps what the levels have outside the new one. A remnant meets it without a ramp. */
static size_t cut_in(const Level *levels, size_t count, Level held, Level *result)
{
    size_t made = 0;
    for (size_t i = 0; i < count && levels[i].start < held.start - LEAST_REMNANT; i++) {
        held.bare = levels[i].end > held.start - MIN_PART_LENGTH;
        result[made] = levels[i];
        result[made++].end = held.bare ? held.start : levels[i].end;
    }
    if (made == 0)
        held.start = levels[0].start;
    result[made++] = held;
    size_t place = made;
    for (size_t i = 0; i < count; i++) {
        if (levels[i].end <= held.end + LEAST_REMNANT)
            continue;
        result[made] = levels[i];
        if (made == place) {
            result[made].bare = levels[i].start < held.end + MIN_PART_LENGTH;
            result[made].start = result[made].bare ? held.end : levels[i].start;
        }
        made++;
    }
    result[made - 1].end = levels[count - 1].end;
    return made;
}

/* Takes in the rest of the levels that the hold is about, or they would keep their old curvature
 * on either side of it. It stays between two stations, which other holds set. */
static void widen(const LevelChain *chain, Level *held, double earliest, double latest)
{
    Level given = *held;
    for (const Level *level = chain->items; level < chain->items + chain->count; level++) {
        double overlap = lesser(level->end, given.end) - greater(level->start, given.start);
        bool alike = level->straight == given.straight && level->curvature * given.curvature >= 0;
        if (!alike || 2 * overlap <= lesser(level_length(level), level_length(&given)))
            continue;
        held->start = lesser(held->start, greater(level->start, earliest));
        held->end = greater(held->end, lesser(level->end, latest));
    }
}

bool impose_holds(Pool *pool, const LevelRules *rules, const Holds *holds, LevelChain *chain)
{
    /* A hold adds its own level, and may cut another in two. */
    size_t most = chain->count + 2 * holds->count;
    Level *result = POOL_NEW(pool, Level, most);
    TRY(result && LIST_RESERVE(pool, *chain, most));
    Level *levels = chain->items;
    for (const Hold *hold = holds->items; hold < holds->items + holds->count; hold++) {
        Level held = level_for(hold, levels[0].shape);
        bool is_last = hold + 1 == holds->items + holds->count;
        double earliest = hold == holds->items ? -INFINITY : hold[-1].to + HOLD_CLEARANCE;
        double latest = is_last ? INFINITY : hold[1].from - HOLD_CLEARANCE;
        widen(chain, &held, earliest, latest);
        chain->count = cut_in(levels, chain->count, held, result);
        memcpy(levels, result, chain->count * sizeof *levels);
    }
    pool_release(pool, result);
    size_t tidied = levels_tidy(levels, chain->count, rules->greatest_curvature);
    if (tidied > 0)
        chain->count = tidied;
    return true;
}

/* The level that overlaps a range most, or is nearest to it. */
static size_t carrier_of(const Level *levels, size_t count, double from, double to)
{
    size_t best = 0;
    double most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        double overlap = lesser(levels[i].end, to) - greater(levels[i].start, from);
        if (overlap > most) {
            most = overlap;
            best = i;
        }
    }
    return best;
}

/* Moves a level's ends out to a range, as far as its neighbours have room. */
static void stretch(Level *levels, size_t count, size_t index, double from, double to)
{
    Level *level = &levels[index];
    if (index > 0 && from < level->start) {
        double ramp = level->bare ? 0 : MIN_PART_LENGTH;
        level->start =
            lesser(level->start, greater(from, level[-1].start + MIN_PART_LENGTH + ramp));
        level[-1].end = lesser(level[-1].end, level->start - ramp);
    }
    if (index + 1 < count && to > level->end) {
        double ramp = level[1].bare ? 0 : MIN_PART_LENGTH;
        level->end = greater(level->end, lesser(to, level[1].end - MIN_PART_LENGTH - ramp));
        level[1].start = greater(level[1].start, level->end + ramp);
    }
}

static bool try_keep_hold(const Hold *hold, Level *levels, size_t count)
{
    double from = greater(hold->from, levels[0].start);
    double to = lesser(hold->to, levels[count - 1].end);
    if (from >= to)
        return true;
    size_t index = carrier_of(levels, count, from, to);
    Level *level = &levels[index];
    bool fixes = !isnan(hold->curvature);
    if (level->point || level->straight != hold->straight ||
        (fixes && level->fixed && level->curvature != hold->curvature))
        return false;
    stretch(levels, count, index, from, to);
    if (!level->held)
        level->latest_start = from;
    level->earliest_end = to;
    level->held = true;
    if (fixes) {
        level->fixed = true;
        level->curvature = hold->curvature;
    }
    return true;
}

static bool is_covering(const Level *level)
{
    return level->start < level->latest_start + HOLD_SLACK &&
           level->end > level->earliest_end - HOLD_SLACK;
}

bool try_keep_holds(const Holds *holds, Level *levels, size_t count)
{
    bool kept = true;
    for (size_t i = 0; i < count; i++)
        levels[i].held = levels[i].fixed = false;
    for (size_t i = 0; i < holds->count; i++)
        kept &= try_keep_hold(&holds->items[i], levels, count);
    for (const Level *level = levels; level < levels + count; level++)
        kept &= !level->held || is_covering(level);
    return kept;
}

void keep_holds(const Holds *holds, Level *levels, size_t count)
{
    (void)try_keep_holds(holds, levels, count);
}

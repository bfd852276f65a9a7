#include "realign/search/top_speeds.h"

#include "realign/search/adaptation.h"
#include "realign/search/edits.h"
#include "realign/search/search.h"
#include "realign/solver/level_traffic.h"

/* km/h. Most of the way is made in long strides, and without a search. */
#define LONG_STRIDE (4 * SPEED_STEP)

typedef struct {
    Context *context;
    Pool *pool;
    Sketch *line;
    bool keeps_sequence;
    double stride;
} Raising;

static void set_speed(Sketch *sketch, size_t first, size_t end, double speed)
{
    for (size_t i = first; i < end; i++)
        sketch->draft.levels.items[i].speed = speed;
    release_around(&sketch->draft, first, end);
    draft_adapt(&sketch->draft, sketch->demands.traffic);
}

/* The highest that the traffic asks for anywhere on a curve, and that its limit set knows. */
static double asked_speed(const Sketch *line, size_t first, size_t end)
{
    double speed = 0;
    for (size_t i = first; i < end; i++) {
        DraftLevel own = line->draft.levels.items[i];
        own.speed = INFINITY;
        Traffic here = level_traffic(line->demands.traffic, &own, &own.level);
        speed = greater(speed, fmin(here.speed, limits_at(&here, 0).values[LIMIT_SPEED]));
    }
    return speed;
}

static bool make_fit(Context *context, const Raising *raising, Sketch *excerpt, bool *fits)
{
    Rating score;
    excerpt->demands.is_trial = true;
    TRY(settle(context, excerpt) && score_sketch(context, excerpt, &score));
    if (is_in_conflict(score) && !is_sketch_lost(excerpt) && raising->stride == SPEED_STEP) {
        const Draft *draft = &excerpt->draft;
        const Level *middle = &draft->levels.items[draft->levels.count / 2].level;
        SearchPlan plan = {.reach = draft->levels.count,
                           .keeps_sequence = raising->keeps_sequence,
                           .mends_only = true,
                           .patience = 1,
                           .faults = &(double){(middle->start + middle->end) / 2},
                           .fault_count = score.failures > 0};
        SearchOutcome outcome;
        TRY(search_sketch(context, &context->pool, excerpt, plan, &outcome) &&
            score_sketch(context, excerpt, &score));
    }
    *fits = !is_in_conflict(score);
    return true;
}

/* Either the curve is faster afterwards, or it is at its top. */
static bool raise_curve(const Raising *raising, size_t first, size_t end, double speed)
{
    Context trial = {.parent = raising->context, .quiet = true};
    Sketch *line = raising->line, excerpt;
    Cut cut = cut_around(line, (first + end) / 2, NEAR_LEVELS + (end - first) / 2);
    bool fits = false;
    if (speed > line->draft.levels.items[first].speed &&
        take_excerpt(&trial.pool, line, cut, &excerpt)) {
        set_speed(&excerpt, first - cut.first, end - cut.first, speed);
        if (make_fit(&trial, raising, &excerpt, &fits) && fits &&
            !put_excerpt(raising->pool, line, cut, &excerpt))
            (void)FAIL_MEMORY(&trial);
    }
    for (size_t i = first; i < end && !fits; i++)
        line->draft.levels.items[i].is_at_top = true;
    return end_trial(&trial);
}

/* The first level of the slowest curve that may go faster, or the count. */
static size_t slowest_curve(const Draft *draft)
{
    size_t slowest = draft->levels.count;
    for (size_t i = 0; i < draft->levels.count; i = curve_end(draft, i)) {
        const DraftLevel *own = &draft->levels.items[i];
        if (!own->level.straight && !own->is_at_top &&
            (slowest == draft->levels.count || own->speed < draft->levels.items[slowest].speed))
            slowest = i;
    }
    return slowest;
}

static bool raise_all(const Raising *raising)
{
    Draft *draft = &raising->line->draft;
    for (size_t i = 0; i < draft->levels.count; i++)
        draft->levels.items[i].is_at_top = false;
    for (size_t first; (first = slowest_curve(draft)) < draft->levels.count;) {
        size_t end = curve_end(draft, first);
        double asked = asked_speed(raising->line, first, end);
        double speed = draft->levels.items[first].speed;
        TRY(raise_curve(raising, first, end, lesser(speed + raising->stride, asked)) &&
            keep_going(raising->context, lesser(speed / asked, 1)));
    }
    return true;
}

bool raise_speeds(Context *context, Pool *pool, Sketch *line, bool keeps_sequence)
{
    Raising raising = {context, pool, line, keeps_sequence, LONG_STRIDE};
    if (slowest_curve(&line->draft) == line->draft.levels.count) {
        set_speed(line, 0, line->draft.levels.count,
                  asked_speed(line, 0, line->draft.levels.count));
        return true;
    }
    TRY(raise_all(&raising) && settle(context, line));
    raising.stride = SPEED_STEP;
    return is_sketch_lost(line) || raise_all(&raising);
}

bool try_lower_speed(Sketch *line, double station)
{
    Draft *draft = &line->draft;
    size_t chosen = draft->levels.count;
    double nearest = INFINITY;
    for (size_t i = 0, end = 0; i < draft->levels.count; i = end) {
        const DraftLevel *own = &draft->levels.items[i];
        end = curve_end(draft, i);
        double distance =
            greater(own->level.start - station, station - draft->levels.items[end - 1].level.end);
        if (!own->level.straight && own->speed > LOWEST_SPEED && distance < nearest) {
            nearest = distance;
            chosen = i;
        }
    }
    if (chosen == draft->levels.count)
        return false;
    double steps = ceil(draft->levels.items[chosen].speed / SPEED_STEP) - 1;
    set_speed(line, chosen, curve_end(draft, chosen), steps * SPEED_STEP);
    return true;
}

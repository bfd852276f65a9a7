#include "realign/solver/sketch.h"

#include "design/kinematics.h"
#include "realign/solver/level_traffic.h"
#include "realign/solver/pins.h"
#include "realign/solver/rounding.h"
#include "realign/solver/sqp.h"
#include "realign/solver/targets.h"
#include "realign/splicing.h"

#include <stdint.h>
#include <string.h>

static const Rating WORST = {SIZE_MAX, INFINITY, INFINITY};

/* All but the failures. */
static Rating measure_misfit(const Sketch *sketch)
{
    const Demands *demands = &sketch->demands;
    double worst = 0;
    for (size_t i = 0; i < sketch->draft.levels.count; i++)
        worst = greater(worst, pin_miss(&sketch->draft, demands, i));
    double squares = square(worst), cost = 0;
    for (size_t i = 0; i < demands->targets.count; i++) {
        const Target *target = &demands->targets.items[i];
        double breach = target_breach(target, target->slew);
        worst = greater(worst, breach);
        squares += square(breach);
        cost += target->sample.weight * square(target->slew);
    }
    return (Rating){.breach = worst > LEAST_BREACH ? sqrt(squares) : 0,
                    .cost = cost * demands->spacing};
}

/* What the solver or the rounding has made alike is merged, which changes what can be reached. */
static bool solve_below(Context *context, Sketch *sketch, Rating bar)
{
    do
        TRY(sqp_solve(context, &sketch->demands, &sketch->draft));
    while (!is_sketch_lost(sketch) && merge_twins(&sketch->draft) > 0);
    if (is_sketch_lost(sketch) || bar.failures > 0)
        return true;
    Rating score = measure_misfit(sketch);
    if (bar.breach > 0 ? score.breach >= bar.breach : score.cost >= bar.cost)
        sketch->demands.lost_at = sketch->draft.levels.items->level.start;
    return true;
}

bool settle_below(Context *context, Sketch *sketch, Rating bar)
{
    Draft *draft = &sketch->draft;
    Demands *demands = &sketch->demands;
    TRY(solve_below(context, sketch, bar));
    if (!is_sketch_lost(sketch) && round_radii(draft, demands->radius_step, demands->traffic) > 0) {
        merge_twins(draft);
        TRY(solve_below(context, sketch, bar));
    }
    if (is_sketch_lost(sketch))
        return true;
    size_t rounded = round_ramps(draft, demands->length_step, demands->traffic);
    return (rounded == 0 && has_fitting_cant(draft, demands->traffic)) ||
           solve_below(context, sketch, bar);
}

bool settle(Context *context, Sketch *sketch)
{
    return settle_below(context, sketch, WORST);
}

static bool count_checks(Context *context, const Sketch *sketch, size_t *failures)
{
    Context trial = {.parent = context, .quiet = true};
    Alignment line;
    Traffic traffic;
    Finding first;
    *failures = SIZE_MAX;
    if (draft_to_alignment(&trial, &trial.pool, &sketch->draft, &line) &&
        designed_traffic(&trial.pool, &sketch->draft, sketch->demands.traffic, &traffic))
        *failures = count_failures(&line, &traffic, &first);
    return end_trial(&trial);
}

bool score_sketch(Context *context, const Sketch *sketch, Rating *score)
{
    *score = is_sketch_lost(sketch) ? WORST : measure_misfit(sketch);
    return is_sketch_lost(sketch) || !sketch->demands.traffic ||
           count_checks(context, sketch, &score->failures);
}

/* A cut is never at a point, as a ramp that opens or closes a line has no rule on its length. */
Cut cut_around(const Sketch *whole, size_t index, size_t reach)
{
    const DraftLevel *levels = whole->draft.levels.items;
    const Targets *targets = &whole->demands.targets;
    size_t count = whole->draft.levels.count;
    Cut cut = {.first = index > reach ? index - reach : 0,
               .end = index + reach < count ? index + reach + 1 : count,
               .end_target = targets->count};
    while (cut.first > 0 && (levels[cut.first].level.point || cut.first == 1))
        cut.first--;
    while (cut.end < count && (levels[cut.end - 1].level.point || cut.end + 1 == count))
        cut.end++;
    if (cut.first > 0)
        cut.first_target = targets_before(targets, levels[cut.first].level.start);
    if (cut.end < count)
        cut.end_target = targets_before(targets, levels[cut.end - 1].level.end);
    return cut;
}

static void hold_at_cut(DraftLevel *own)
{
    own->locked = own->curvature_held = own->cant_held = true;
    own->radius_rounded = own->cant_rounded = false;
}

static void free_from_cut(DraftLevel *own, const DraftLevel *was)
{
    own->locked = was->locked;
    own->curvature_held = was->curvature_held;
    own->cant_held = was->cant_held;
    own->radius_rounded = was->radius_rounded;
    own->cant_rounded = was->cant_rounded;
}

bool take_excerpt(Pool *pool, const Sketch *whole, Cut cut, Sketch *excerpt)
{
    const DraftLevel *levels = whole->draft.levels.items;
    Draft *draft = &excerpt->draft;
    Demands *demands = &excerpt->demands;
    size_t count = cut.end - cut.first, targets = cut.end_target - cut.first_target;
    *excerpt = (Sketch){.draft = {.origin = whole->draft.origin}, .demands = whole->demands};
    demands->targets = (Targets){0};
    TRY(LIST_RESERVE(pool, draft->levels, count + SPARE_LEVELS) &&
        LIST_RESERVE(pool, demands->targets, targets + 1));
    memcpy(draft->levels.items, levels + cut.first, count * sizeof *levels);
    memcpy(demands->targets.items, whole->demands.targets.items + cut.first_target,
           targets * sizeof(Target));
    draft->levels.count = count;
    demands->targets.count = targets;
    if (cut.first > 0) {
        draft->origin = levels[cut.first].lay[0];
        draft->levels.items->level.bare = true;
        hold_at_cut(draft->levels.items);
        demands->tied[0] = false;
    }
    if (cut.end < whole->draft.levels.count) {
        const DraftLevel *last = &levels[cut.end - 1];
        demands->ends[1] = last->lay[1];
        hold_at_cut(&draft->levels.items[count - 1]);
        demands->tied[1] = false;
        demands->targets.items[demands->targets.count++] =
            end_target(last->lay[1].point, last->level.end);
    }
    return true;
}

bool copy_sketch(Pool *pool, const Sketch *sketch, Sketch *copy)
{
    Cut all = {.end = sketch->draft.levels.count, .end_target = sketch->demands.targets.count};
    return take_excerpt(pool, sketch, all, copy);
}

bool put_excerpt(Pool *pool, Sketch *whole, Cut cut, const Sketch *excerpt)
{
    Draft *draft = &whole->draft;
    size_t count = excerpt->draft.levels.count, after = draft->levels.count - cut.end;
    DraftLevel first = draft->levels.items[cut.first], last = draft->levels.items[cut.end - 1];
    double drift = excerpt->draft.levels.items[count - 1].level.end - last.level.end;
    TRY(LIST_RESERVE(pool, draft->levels, cut.first + count + after));
    DraftLevel *levels = draft->levels.items + cut.first;
    memmove(levels + count, draft->levels.items + cut.end, after * sizeof *levels);
    memcpy(levels, excerpt->draft.levels.items, count * sizeof *levels);
    levels->level.bare = first.level.bare;
    if (cut.first > 0)
        free_from_cut(levels, &first);
    if (after > 0)
        free_from_cut(&levels[count - 1], &last);
    draft->levels.count = cut.first + count + after;
    if (cut.first == 0)
        draft->origin = excerpt->draft.origin;
    for (size_t i = count; i < count + after; i++) {
        levels[i].level.start += drift;
        levels[i].level.end += drift;
    }
    Targets *targets = &whole->demands.targets;
    memcpy(targets->items + cut.first_target, excerpt->demands.targets.items,
           (cut.end_target - cut.first_target) * sizeof(Target));
    for (size_t i = cut.end_target; i < targets->count; i++)
        targets->items[i].sample.station += drift;
    return true;
}

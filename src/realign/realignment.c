#include "realign/realignment.h"

#include "realign/cant_choice.h"
#include "realign/carried_cant.h"
#include "realign/search/adaptation.h"
#include "realign/search/pressing.h"
#include "realign/search/search.h"
#include "realign/search/top_speeds.h"
#include "realign/solver/level_traffic.h"
#include "realign/solver/rounding.h"
#include "realign/solver/sqp.h"
#include "realign/solver/targets.h"
#include "realign/whole_rows.h"

/* Each round shows the solver every witness that failed the last, so few rounds are needed. */
#define WATCH_ROUNDS 5
/* A conflict that an excerpt does not show is looked for in a longer one, as often as that helps.
 */
#define FAR_LEVELS 6
#define MENDING_ROUNDS 3
/* A stricter slew limit drives the search through edits that do not pay one by one. So the line is
 * also pressed closer, for as long as that gives a far cheaper one. */
#define TIGHTENINGS 3
#define MOST_PRICED 3 /* added levels; a line that halves the slews is worth any number */
/* So many conflicts that no edit mends end the search: the answer is a refusal anyway. */
#define PATIENCE 3
/* The search gives a little for simpler elements, so its line is kept within these of the last. */
#define COST_SLACK 0.1 /* m^3 */
#define COST_SHARE 1.1

typedef struct {
    Context *context;
    Pool *pool;
    const Realignment *task;
    Effort effort;
    Witness *witnesses;
    Demands track; /* without limits, and with stations on the start */
    Sketch sketch;
} Work;

static bool open_draft(const Work *work, const Lock *locks, Draft *draft)
{
    WholeRows joined;
    if (!join_rows(work->pool, work->task->start, locks, !work->task->traffic, &joined))
        return FAIL_MEMORY(work->context);
    return draft_from_alignment(work->context, work->pool, &joined.line, joined.locks, draft);
}

/* The slews that the start's elements leave by themselves tell what each demand costs. */
static bool find_free_slews(Work *work)
{
    Sketch given = {.demands = work->track}, solved;
    TRY(open_draft(work, NULL, &given.draft));
    if (!copy_sketch(work->pool, &given, &solved))
        return FAIL_MEMORY(work->context);
    TRY(sqp_solve(work->context, &solved.demands, &solved.draft));
    for (size_t i = 0; i < work->track.targets.count && !is_sketch_lost(&solved); i++)
        work->track.targets.items[i].free_slew = solved.demands.targets.items[i].slew;
    return true;
}

static bool aim(Work *work)
{
    return add_limits(work->pool, work->task, work->witnesses, &work->track.targets,
                      &work->sketch.demands.targets) ||
           FAIL_MEMORY(work->context);
}

static bool open_sketch(Work *work)
{
    const Realignment *task = work->task;
    Draft *draft = &work->sketch.draft;
    Demands *demands = &work->sketch.demands;
    *demands = work->track;
    demands->tied[0] = demands->tied[1] = task->tied;
    demands->traffic = task->traffic;
    demands->radius_step = task->radius_step;
    demands->length_step = task->length_step;
    TRY(aim(work) && open_draft(work, task->locks, draft));
    for (size_t i = 0; i < draft->levels.count; i++)
        draft->levels.items[i].speed = task->seeks_speeds ? LOWEST_SPEED : task->top_speed;
    draft_adapt(draft, task->traffic);
    return true;
}

/* Short straights are left to the search, unless lengthening them throws the line off the track. */
static bool solve_from_start(Work *work)
{
    const Realignment *task = work->task;
    TRY(open_sketch(work) && settle(work->context, &work->sketch));
    double lost_at = work->sketch.demands.lost_at;
    if (isnan(lost_at) || !task->traffic || task->keeps_sequence)
        return true;
    TRY(open_sketch(work));
    if (remove_short_straights(&work->sketch.draft, task->traffic) > 0)
        return settle(work->context, &work->sketch);
    work->sketch.demands.lost_at = lost_at;
    return true;
}

static bool find_heirs(const Work *work, Realigned *result)
{
    const Alignment *start = work->task->start;
    TRY(result->heirs = POOL_NEW(work->pool, size_t, start->count));
    for (size_t i = 0; i < start->count; i++) {
        double middle = start->elements[i].station + start->elements[i].length / 2;
        double station = moved_station(&result->sketch.draft, middle);
        result->heirs[i] = alignment_piece(&result->alignment, station)->element;
    }
    return true;
}

/* All else that the start has. */
static bool complete_line(const Work *work, Realigned *result)
{
    const Realignment *task = work->task;
    const Draft *draft = &result->sketch.draft;
    Alignment *alignment = &result->alignment;
    alignment->name = task->start->name;
    alignment->kilometrage = task->start->kilometrage;
    alignment->cant.form = task->start->cant.form;
    TRY(carry_cant(work->pool, task->start, task->locks, draft, &result->carried_cant));
    if (task->traffic)
        return designed_traffic(work->pool, draft, task->traffic, &result->traffic) &&
               restore_own_cant(work->pool, task, result);
    alignment->cant = result->carried_cant;
    return true;
}

static bool make_result(const Work *work, Realigned *result)
{
    *result = (Realigned){.witnesses = work->witnesses};
    if (!copy_sketch(work->pool, &work->sketch, &result->sketch))
        return FAIL_MEMORY(work->context);
    TRY(score_sketch(work->context, &result->sketch, &result->score));
    if (is_sketch_lost(&result->sketch))
        return true;
    TRY(draft_to_alignment(work->context, work->pool, &result->sketch.draft, &result->alignment));
    return (complete_line(work, result) && find_heirs(work, result) &&
            audit_line(work->pool, work->task, traffic_of_result(result), &result->alignment,
                       result->heirs, &result->audit)) ||
           FAIL_MEMORY(work->context);
}

/* Places that the solver did not see, and that turn out to break their limits, join it. */
static bool finish(Work *work, Realigned *result)
{
    for (int round = 1;; round++) {
        TRY(make_result(work, result));
        if (is_sketch_lost(&result->sketch) || result->score.breach > 0 || round == WATCH_ROUNDS ||
            !watch_failures(work->witnesses, result->audit.feet, work->task->course.places.count))
            return true;
        TRY(aim(work));
        move_targets(&work->sketch.demands.targets, &result->alignment);
        pool_release(work->pool, result->audit.feet);
        TRY(settle(work->context, &work->sketch));
    }
}

static bool is_no_worse(const Realigned *result, const Realigned *other)
{
    if (is_sketch_lost(&result->sketch))
        return false;
    if (meets_request(other))
        return meets_request(result) &&
               result->score.cost < COST_SHARE * other->score.cost + COST_SLACK;
    if (meets_request(result) || result->score.failures != other->score.failures)
        return result->score.failures <= other->score.failures;
    return result->score.breach <= other->score.breach || other->score.breach == 0;
}

/* Leaves the sketch at the better of the line found and the best so far. */
static bool search_once(Work *work, SearchPlan plan, Realigned *best, SearchOutcome *outcome)
{
    double *faults = POOL_NEW(work->pool, double, best->audit.faults.count + 1);
    if (!faults)
        return FAIL_MEMORY(work->context);
    for (size_t i = 0; i < best->audit.faults.count; i++)
        faults[i] = best->audit.faults.items[i].station;
    plan.faults = faults;
    plan.fault_count = best->audit.faults.count;
    plan.keeps_sequence = work->task->keeps_sequence;
    TRY(search_sketch(work->context, work->pool, &work->sketch, plan, outcome));
    if (outcome->edits == 0 || (outcome->gave_up && work->effort == EFFORT_MEND))
        return true;
    Realigned found;
    TRY(settle(work->context, &work->sketch) && finish(work, &found));
    if (is_no_worse(&found, best))
        *best = found;
    else
        outcome->edits = 0;
    return copy_sketch(work->pool, &best->sketch, &work->sketch) || FAIL_MEMORY(work->context);
}

/* It mends in the same way whatever the effort, so that a speed which is said to fit does. */
static bool mend(Work *work, Realigned *best)
{
    SearchPlan plan = {.reach = NEAR_LEVELS,
                       .mends_only = true,
                       .patience = work->effort == EFFORT_MEND ? 1 : PATIENCE};
    for (int round = 0; round <= MENDING_ROUNDS && !meets_request(best); round++) {
        SearchOutcome outcome;
        TRY(search_once(work, plan, best, &outcome));
        if (outcome.gave_up || (outcome.edits == 0 && round > 0))
            break;
        plan.reach = FAR_LEVELS;
    }
    return true;
}

/* Whether a line saves enough to be worth the levels that it adds. */
static bool is_far_better(const Realigned *found, const Realigned *best)
{
    double added =
        (double)found->sketch.draft.levels.count - (double)best->sketch.draft.levels.count;
    return meets_request(found) &&
           found->score.cost < best->score.cost - least_sequence_gain(best->score.cost) *
                                                      clamp(added, 1, MOST_PRICED);
}

/* What gains on an excerpt may break a limit on the whole line, and is then mended. */
static bool search_for_gain(Work *work, Realigned *found)
{
    SearchPlan plan = {
        .reach = NEAR_LEVELS, .keeps_sequence = work->task->keeps_sequence, .patience = PATIENCE};
    SearchOutcome outcome;
    TRY(search_sketch(work->context, work->pool, &work->sketch, plan, &outcome));
    return outcome.edits == 0 || (settle(work->context, &work->sketch) && finish(work, found) &&
                                  (is_sketch_lost(&found->sketch) || mend(work, found)));
}

static bool improve(Work *work, Realigned *best)
{
    Realigned found = *best;
    TRY(search_for_gain(work, &found));
    if (is_no_worse(&found, best))
        *best = found;
    for (int round = 0; round < TIGHTENINGS; round++) {
        bool is_changed = false;
        if (!copy_sketch(work->pool, &best->sketch, &work->sketch))
            return FAIL_MEMORY(work->context);
        TRY(press_closer(work->context, work->pool, &work->sketch, work->task->keeps_sequence,
                         &is_changed));
        if (!is_changed)
            break;
        TRY(settle(work->context, &work->sketch) && finish(work, &found));
        TRY(!meets_request(&found) || search_for_gain(work, &found));
        if (!is_far_better(&found, best))
            break;
        *best = found;
    }
    return true;
}

/* Coarse rounding can hide the elements that suit a speed. So they are also sought before it. */
static bool improve_unrounded(Work *work, Realigned *best)
{
    const Realignment *task = work->task;
    Demands *demands = &work->sketch.demands;
    SearchPlan plan = {.reach = NEAR_LEVELS, .patience = 1};
    SearchOutcome outcome;
    Rating unrounded;
    double bar = best->score.cost - least_sequence_gain(best->score.cost);
    if (!task->traffic || task->keeps_sequence || task->seeks_speeds || bar < 0 ||
        (isnan(task->radius_step) && isnan(task->length_step)))
        return true;
    TRY(open_sketch(work));
    demands->radius_step = demands->length_step = NAN;
    TRY(settle(work->context, &work->sketch));
    if (is_sketch_lost(&work->sketch))
        return true;
    TRY(search_sketch(work->context, work->pool, &work->sketch, plan, &outcome) &&
        score_sketch(work->context, &work->sketch, &unrounded));
    if (outcome.edits == 0 || unrounded.cost > bar)
        return true;
    Realigned found;
    demands->radius_step = task->radius_step;
    demands->length_step = task->length_step;
    for (size_t i = 0; i < work->sketch.draft.levels.count; i++)
        release_cant(&work->sketch.draft.levels.items[i]);
    TRY(settle(work->context, &work->sketch) && finish(work, &found) &&
        (is_sketch_lost(&found.sketch) || mend(work, &found)));
    TRY(!meets_request(&found) || improve(work, &found));
    if (is_far_better(&found, best))
        *best = found;
    return true;
}

static double conflict_station(const Realigned *result, const Realignment *task)
{
    if (is_sketch_lost(&result->sketch))
        return result->sketch.demands.lost_at;
    for (size_t i = 0; i < task->claims.count; i++)
        if (result->audit.worst > 0 && result->audit.verdicts[i].excess == result->audit.worst)
            return result->audit.verdicts[i].station;
    return result->audit.faults.items->station;
}

/* Speeds are raised on excerpts, which can be too hopeful where they are cut. */
static bool seek_speeds(Work *work, Realigned *best)
{
    Realigned found;
    TRY(raise_speeds(work->context, work->pool, &work->sketch, work->task->keeps_sequence));
    do {
        work->sketch.demands.lost_at = NAN;
        draft_adapt(&work->sketch.draft, work->task->traffic);
        TRY(settle(work->context, &work->sketch) && finish(work, &found) &&
            (is_sketch_lost(&found.sketch) || mend(work, &found)));
    } while (!meets_request(&found) &&
             try_lower_speed(&work->sketch, conflict_station(&found, work->task)));
    if (meets_request(&found))
        *best = found;
    return copy_sketch(work->pool, &best->sketch, &work->sketch) || FAIL_MEMORY(work->context);
}

bool realign(Context *context, const Realignment *task, Effort effort, Realigned *result)
{
    Work work = {.context = context,
                 .pool = &context->pool,
                 .task = task,
                 .effort = effort,
                 .witnesses = find_witnesses(&context->pool, task),
                 .track = {.ends = {task->ends[0], task->ends[1]}, .lost_at = NAN}};
    if (!work.witnesses || !aim_at_track(work.pool, task, &work.track))
        return FAIL_MEMORY(context);
    TRY((effort != EFFORT_BEST || find_free_slews(&work)) && solve_from_start(&work) &&
        finish(&work, result));
    if (effort == EFFORT_SOLVE || is_sketch_lost(&result->sketch))
        return true;
    TRY(mend(&work, result));
    if (task->seeks_speeds && effort == EFFORT_BEST && meets_request(result))
        TRY(seek_speeds(&work, result));
    return effort != EFFORT_BEST || !meets_request(result) ||
           (improve(&work, result) && improve_unrounded(&work, result));
}

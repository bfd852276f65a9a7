#include "realign/realignment.h"

#include "realign/adaptation.h"
#include "realign/cant_choice.h"
#include "realign/carried_cant.h"
#include "realign/rounding.h"
#include "realign/sqp.h"
#include "realign/targets.h"

/* Each round shows the solver every witness that failed the last, so few rounds are needed. */
#define WATCH_ROUNDS 4
#define HOPELESS_EXCESS 0.2 /* m; more is a conflict, and not just an unseen witness */
#define TIE_LEVER 100.0     /* m; a miss in heading counts as the miss aside over this length */

/* Straights shorter than this share of their least length are removed: first those that would have
 * to double, and after a conflict also those that longer transitions may use up. */
#define FEW_STRAIGHTS 0.5
#define MORE_STRAIGHTS 2.0

/* The choices in which one attempt differs from another. */
typedef struct {
    double straight_share;
    LIST(double) trouble; /* stations near which radii are rounded the other way */
} Tactic;

typedef struct {
    Context *context;
    Pool *pool;
    Realignment *task;
    Draft draft;
    Demands demands;
    Realigned *result;
} Attempt;

static bool aim(Attempt *attempt, const Alignment *latest)
{
    const Realignment *task = attempt->task;
    return set_targets(attempt->pool, task->start, &task->existing, &task->witnesses, latest,
                       &attempt->demands) ||
           FAIL_MEMORY(attempt->context);
}

static double pose_miss(Pose pose, Pose wanted, bool along)
{
    Vec local = vec_in_frame(vec_sub(pose.point, wanted.point), vec_from_heading(wanted.heading));
    return greater(along ? vec_length(local) : fabs(local.north),
                   TIE_LEVER * fabs(wrap_angle(pose.heading - wanted.heading)));
}

static void measure_pins(const Draft *draft, Realigned *result)
{
    for (size_t i = 0; i < draft->levels.count; i++)
        for (int side = 0; side < 2; side++) {
            const DraftLevel *own = &draft->levels.items[i];
            if (!own->pinned[side])
                continue;
            double station = side ? own->level.end : own->level.start;
            double miss =
                pose_miss(alignment_pose(&result->alignment, station), own->pins[side], true);
            if (miss > result->pin_miss) {
                result->pin_miss = miss;
                result->pin_station = station;
            }
        }
}

static void measure_ties(const Pose ends[2], Realigned *result)
{
    const Alignment *alignment = &result->alignment;
    double stations[2] = {alignment_start(alignment), alignment_end(alignment)};
    for (int end = 0; end < 2; end++)
        result->tie_misses[end] =
            pose_miss(alignment_pose(alignment, stations[end]), ends[end], false);
}

static void count_conflicts(const Attempt *attempt)
{
    const Realignment *task = attempt->task;
    Realigned *result = attempt->result;
    measure_pins(&attempt->draft, result);
    if (task->tied)
        measure_ties(task->ends, result);
    if (task->traffic)
        result->failed_checks =
            count_failures(&result->alignment, task->traffic, &result->first_failure);
    result->conflicts = result->failed_checks + (result->pin_miss > FIXED_TOLERANCE);
    for (int end = 0; end < 2; end++)
        result->conflicts += result->tie_misses[end] > FIXED_TOLERANCE;
    for (size_t i = 0; i < task->constraint_count; i++)
        result->conflicts += is_exceeded(&result->verdicts[i]);
}

static bool is_hopeless(const Attempt *attempt)
{
    for (size_t i = 0; i < attempt->task->constraint_count; i++)
        if (attempt->result->verdicts[i].excess > HOPELESS_EXCESS)
            return true;
    return false;
}

static bool solve(Attempt *attempt)
{
    return sqp_solve(attempt->context, &attempt->demands, &attempt->draft);
}

/* The draft as an alignment, with all else that the start has. */
static bool make_result(const Attempt *attempt)
{
    const Realignment *task = attempt->task;
    Realigned *result = attempt->result;
    Alignment *alignment = &result->alignment;
    TRY(draft_to_alignment(attempt->context, attempt->pool, &attempt->draft, alignment));
    alignment->name = task->start->name;
    alignment->kilometrage = task->start->kilometrage;
    alignment->cant.form = task->start->cant.form;
    if (!carry_cant(attempt->pool, task->start, task->locks, &attempt->draft,
                    &result->carried_cant))
        return FAIL_MEMORY(attempt->context);
    if (task->traffic)
        return restore_own_cant(attempt->pool, task, &attempt->draft, result) ||
               FAIL_MEMORY(attempt->context);
    alignment->cant = result->carried_cant;
    return true;
}

/* Witnesses that the solver did not see, and that turn out to break their limits, join it. */
static bool verify(Attempt *attempt)
{
    Realignment *task = attempt->task;
    Realigned *result = attempt->result;
    for (int round = 1;; round++) {
        result->lost_at = attempt->demands.lost_at;
        if (!isnan(result->lost_at)) {
            result->conflicts = 1;
            return true;
        }
        TRY(make_result(attempt));
        size_t unseen = verify_witnesses(&result->alignment, &task->witnesses, result->verdicts,
                                         task->constraint_count);
        if (unseen == 0 || round == WATCH_ROUNDS || is_hopeless(attempt))
            break;
        TRY(aim(attempt, &result->alignment) && solve(attempt));
    }
    count_conflicts(attempt);
    return true;
}

static bool attempt_once(Context *context, Pool *pool, Realignment *task, const Tactic *tactic,
                         Realigned *result)
{
    Attempt attempt = {.context = context, .pool = pool, .task = task, .result = result};
    Draft *draft = &attempt.draft;
    attempt.demands = (Demands){.ends = {task->ends[0], task->ends[1]},
                                .tied = task->tied,
                                .traffic = task->traffic,
                                .impatient = task->impatient,
                                .lost_at = NAN};
    *result = (Realigned){.verdicts = POOL_NEW(pool, Verdict, task->constraint_count + 1)};
    if (!result->verdicts)
        return FAIL_MEMORY(context);
    TRY(aim(&attempt, NULL) &&
        draft_from_alignment(context, pool, task->start, task->locks, draft));
    if (task->traffic)
        draft_adapt(draft, task->traffic, tactic->straight_share);
    TRY(solve(&attempt));
    if (!isnan(task->radius_step)) {
        round_radii(draft, task->radius_step, task->traffic, tactic->trouble.items,
                    tactic->trouble.count);
        TRY(solve(&attempt));
    }
    round_ramps(draft, task->length_step, task->traffic);
    if (!is_still_solved(draft, task->traffic))
        TRY(solve(&attempt));
    return verify(&attempt);
}

static bool has_short_straight(const Realignment *task, double share)
{
    if (!task->traffic)
        return false;
    double least = limits_at(task->traffic, 0).values[LIMIT_STRAIGHT_LENGTH];
    for (size_t i = 1; i + 1 < task->start->count; i++) {
        const Element *element = &task->start->elements[i];
        if (element_type(element) == ELEMENT_STRAIGHT && element->length < share * least)
            return true;
    }
    return false;
}

/* Replaces the result only by one without conflicts, so that a refusal tells of the first. */
static bool retry(Context *context, Pool *pool, Realignment *task, const Tactic *tactic,
                  Realigned *result)
{
    Realigned other;
    TRY(attempt_once(context, pool, task, tactic, &other));
    if (other.conflicts == 0)
        *result = other;
    return true;
}

/* After a conflict it tries removing more of the short straights, and rounding the radii at the
 * conflict the other way. */
bool realign(Context *context, Pool *pool, Realignment *task, Realigned *result)
{
    Tactic tactic = {.straight_share = FEW_STRAIGHTS};
    TRY(attempt_once(context, pool, task, &tactic, result));
    task->impatient = true;
    if (result->conflicts > 0 && has_short_straight(task, MORE_STRAIGHTS))
        TRY(retry(context, pool, task, &(Tactic){.straight_share = MORE_STRAIGHTS}, result));
    if (result->conflicts == 0 || isnan(task->radius_step))
        return true;
    for (size_t i = 0; i < task->constraint_count; i++)
        if (is_exceeded(&result->verdicts[i]) &&
            !LIST_PUSH(pool, tactic.trouble, result->verdicts[i].station))
            return FAIL_MEMORY(context);
    return tactic.trouble.count == 0 || retry(context, pool, task, &tactic, result);
}

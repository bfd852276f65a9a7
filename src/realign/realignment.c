#include "realign/realignment.h"

#include "base/sorting.h"
#include "realign/rounding.h"
#include "realign/sqp.h"

#define SAMPLE_SPAN 4.0  /* m */
#define GAP_SPACING 25.0 /* m */
#define GAP_WEIGHT 0.05  /* holds the line near its start where there are no points */
#define NO_WEIGHT 1e-12
#define WATCH_ROUNDS 4
#define HOPELESS_EXCESS 0.2 /* m */
#define TIE_LEVER 100.0     /* m */

typedef struct {
    Context *context;
    Pool *pool;
    Realignment *task;
    Draft draft;
    Demands demands;
    Realigned *result;
} Attempt;

static bool add_target(Attempt *attempt, Vec at, double station, double weight)
{
    return LIST_PUSH(attempt->pool, attempt->demands.targets,
                     ((Target){.sample = {.station = station, .weight = weight},
                               .at = at,
                               .left = INFINITY,
                               .right = INFINITY}));
}

static bool add_on_start(Attempt *attempt, double station, double offset, double weight)
{
    Pose pose = alignment_pose(attempt->task->start, station);
    return add_target(attempt, point_beside(pose, offset), station, weight);
}

/* Weighted by the length that they stand for, so that slow running does not attract the line. */
static bool add_samples(Attempt *attempt)
{
    const Existing *existing = &attempt->task->existing;
    double last = alignment_start(attempt->task->start);
    for (const Placed *placed = existing->items, *end = placed + existing->count; placed <= end;) {
        double next = placed < end ? placed->foot.station : alignment_end(attempt->task->start),
               total = 0, station = 0, offset = 0;
        for (int i = 1; last + i * GAP_SPACING < next - GAP_SPACING; i++)
            TRY(add_on_start(attempt, last + i * GAP_SPACING, 0, GAP_WEIGHT));
        if (placed == end)
            break;
        const Placed *first = placed;
        for (; placed < end && placed->foot.station < next + SAMPLE_SPAN; placed++) {
            total += placed->point->weight;
            station += placed->point->weight * placed->foot.station;
            offset += placed->point->weight * placed->foot.offset;
        }
        last = station / total;
        TRY(add_on_start(attempt, last, offset / total,
                         clamp(total / (double)(placed - first), 0.01, 4)));
    }
    return true;
}

/* In order along the line, with their stations on the latest alignment, and ending at the track's
 * end. */
static bool set_targets(Attempt *attempt, const Alignment *latest)
{
    Demands *demands = &attempt->demands;
    const Witnesses *witnesses = &attempt->task->witnesses;
    demands->targets.count = 0;
    TRY(add_samples(attempt));
    for (const Witness *witness = witnesses->items; witness < witnesses->items + witnesses->count;
         witness++) {
        double margin = witness->left + witness->right < 4 * FIXED_TOLERANCE ? 0 : FIXED_TOLERANCE;
        TRY(!witness->watched ||
            LIST_PUSH(attempt->pool, demands->targets,
                      ((Target){.sample = {.station = witness->station, .weight = NO_WEIGHT},
                                .at = witness->at,
                                .left = witness->left - margin,
                                .right = witness->right - margin})));
    }
    size_t count = demands->targets.count;
    Keyed *order = POOL_NEW(attempt->pool, Keyed, count);
    Target *given = demands->targets.items;
    TRY(order);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Keyed){given[i].sample.station, i, 0};
    sort_keyed(order, count);
    demands->targets.items = NULL;
    demands->targets.count = demands->targets.capacity = 0;
    for (size_t i = 0; i < count; i++)
        TRY(LIST_PUSH(attempt->pool, demands->targets, given[order[i].index]));
    TRY(add_target(attempt, demands->ends[1].point, alignment_end(attempt->task->start),
                   NO_WEIGHT));
    for (size_t i = 0; i <= count && latest; i++) {
        Sample *sample = &demands->targets.items[i].sample;
        sample->station =
            alignment_project_near(latest, demands->targets.items[i].at, sample->station).station;
    }
    return true;
}

static double pose_miss(Pose pose, Pose wanted, bool along)
{
    Vec local = vec_in_frame(vec_sub(pose.point, wanted.point), vec_from_heading(wanted.heading));
    return greater(along ? vec_length(local) : fabs(local.north),
                   TIE_LEVER * fabs(wrap_angle(pose.heading - wanted.heading)));
}

static void count_conflicts(const Attempt *attempt)
{
    const Realignment *task = attempt->task;
    Realigned *result = attempt->result;
    const Alignment *alignment = &result->alignment;
    result->pin_miss = 0;
    for (const DraftLevel *stage = attempt->draft.stages.items;
         stage < attempt->draft.stages.items + attempt->draft.stages.count; stage++)
        for (int side = 0; side < 2; side++) {
            double station = side ? stage->level.end : stage->level.start;
            double miss = stage->pinned[side] ? pose_miss(alignment_pose(alignment, station),
                                                          stage->pins[side], true)
                                              : 0;
            result->pin_station = miss > result->pin_miss ? station : result->pin_station;
            result->pin_miss = greater(result->pin_miss, miss);
        }
    result->failed_checks =
        task->traffic ? count_failures(alignment, task->traffic, &result->first_failure) : 0;
    result->conflicts = result->failed_checks + (result->pin_miss > FIXED_TOLERANCE);
    for (int end = 0; end < 2; end++) {
        result->tie_misses[end] =
            task->tied ? pose_miss(alignment_pose(alignment, end ? alignment_end(alignment)
                                                                 : alignment_start(alignment)),
                                   task->ends[end], false)
                       : 0;
        result->conflicts += result->tie_misses[end] > FIXED_TOLERANCE;
    }
    for (size_t i = 0; i < task->constraint_count; i++)
        result->conflicts += verdict_fails(&result->verdicts[i]);
}

static bool is_hopeless(const Attempt *attempt)
{
    for (size_t i = 0; i < attempt->task->constraint_count; i++)
        if (attempt->result->verdicts[i].excess > HOPELESS_EXCESS)
            return true;
    return false;
}

/* Points that the solver did not see, and that turn out to break their limits, join it. */
static bool solve_and_verify(Attempt *attempt, bool solves)
{
    Realigned *result = attempt->result;
    for (int round = 1;; round++) {
        TRY((!solves && round == 1) ||
            regulate(attempt->context, &attempt->demands, &attempt->draft));
        result->lost_at = attempt->demands.lost_at;
        result->conflicts = !isnan(result->lost_at);
        if (result->conflicts)
            return true;
        TRY(draft_to_alignment(attempt->context, attempt->pool, &attempt->draft,
                               &result->alignment));
        if (!verify_witnesses(&result->alignment, &attempt->task->witnesses, result->verdicts,
                              attempt->task->constraint_count) ||
            round == WATCH_ROUNDS || is_hopeless(attempt))
            break;
        if (!set_targets(attempt, &result->alignment))
            return FAIL_MEMORY(attempt->context);
    }
    count_conflicts(attempt);
    return true;
}

static bool attempt_once(Attempt *attempt, double straight_share, const double *trouble,
                         size_t trouble_count)
{
    const Realignment *task = attempt->task;
    Draft *draft = &attempt->draft;
    attempt->demands = (Demands){.ends = {task->ends[0], task->ends[1]},
                                 .tied = task->tied,
                                 .traffic = task->traffic,
                                 .impatient = task->impatient,
                                 .lost_at = NAN};
    *attempt->result =
        (Realigned){.verdicts = POOL_NEW(attempt->pool, Verdict, task->constraint_count + 1)};
    if (!attempt->result->verdicts || !set_targets(attempt, NULL))
        return FAIL_MEMORY(attempt->context);
    TRY(draft_from_alignment(attempt->context, attempt->pool, task->start, task->locks, draft));
    if (task->traffic)
        draft_adapt(draft, task->traffic, straight_share);
    TRY(regulate(attempt->context, &attempt->demands, draft));
    if (!isnan(task->radius_step)) {
        round_radii(draft, task->radius_step, task->traffic, trouble, trouble_count);
        TRY(regulate(attempt->context, &attempt->demands, draft));
    }
    return solve_and_verify(attempt, round_ramps(draft, task->length_step, task->traffic));
}

static bool has_short_straight(const Realignment *task, double share)
{
    double least = task->traffic ? limits_at(task->traffic, 0).values[LIMIT_STRAIGHT_LENGTH] : NAN;
    for (size_t i = 1; i + 1 < task->start->count; i++)
        if (element_type(&task->start->elements[i]) == ELEMENT_STRAIGHT &&
            task->start->elements[i].length < share * least)
            return true;
    return false;
}

/* After a conflict it tries removing more of the short straights, and rounding the radii at the
 * conflict the other way. */
bool realign(Context *context, Pool *pool, Realignment *task, Realigned *result)
{
    static const double STRAIGHT_SHARES[] = {0.5, 2};
    Attempt attempt = {context, pool, task, .result = result};
    TRY(attempt_once(&attempt, STRAIGHT_SHARES[0], NULL, 0));
    task->impatient = true;
    LIST(double) trouble = {0};
    for (size_t i = 0; i < task->constraint_count && !isnan(task->radius_step); i++)
        if (verdict_fails(&result->verdicts[i]) &&
            !LIST_PUSH(pool, trouble, result->verdicts[i].station))
            return FAIL_MEMORY(context);
    for (int retry = 0; retry < 2 && result->conflicts > 0; retry++) {
        Realigned other;
        attempt.result = &other;
        if (retry ? !trouble.count : !has_short_straight(task, STRAIGHT_SHARES[1]))
            continue;
        TRY(attempt_once(&attempt, STRAIGHT_SHARES[!retry], trouble.items,
                         retry ? trouble.count : 0));
        *result = other.conflicts == 0 ? other : *result;
    }
    return true;
}

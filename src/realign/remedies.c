#include "realign/remedies.h"

#include "realign/realignment.h"
#include "realign/relaxations.h"
#include "realign/search/top_speeds.h"

/* over the best line's largest slew, as a new search takes another way */
#define SLEW_MARGIN 1.02

typedef struct {
    const Realignment *task;
    const Realigned *result;
    const Constraint *overall;
    Remedies *remedies;
} Inquiry;

/* A want of memory or a cancellation is left in the context. */
static bool can_fit(Context *context, const Realignment *task)
{
    Context trial = {.parent = context, .quiet = true};
    Realigned result;
    bool fits = realign(&trial, task, EFFORT_MEND, &result) && meets_request(&result);
    return end_trial(&trial) && fits;
}

static bool can_fit_without(Context *context, Realignment task, DemandKind kind, DemandKind other)
{
    return (has_demand(&task, kind) || has_demand(&task, other)) &&
           leave_out(&context->pool, kind, &task) && leave_out(&context->pool, other, &task) &&
           can_fit(context, &task);
}

static double asked_speed(const Traffic *traffic)
{
    double speed = traffic->speed;
    for (size_t i = 0; i < traffic->sections.count; i++)
        speed = greater(speed, traffic->sections.items[i].speed);
    return speed;
}

/* By bisection, so a higher speed may fit where rounding is kind to it. */
static void seek_speed(Context *context, const Inquiry *inquiry)
{
    Realignment task = *inquiry->task;
    int low = 0, high = (int)ceil(asked_speed(task.traffic) / SPEED_STEP);
    if (task.seeks_speeds)
        high = LOWEST_SPEED / SPEED_STEP;
    task.seeks_speeds = false;
    while (high - low > 1) {
        /* What fits is seldom far below what is asked. */
        int trial = low > 0 ? (low + high) / 2 : 3 * high / 4;
        task.top_speed = trial * SPEED_STEP;
        if (can_fit(context, &task))
            low = trial;
        else
            high = trial;
    }
    inquiry->remedies->speed = low > 0 ? (double)low * SPEED_STEP : NAN;
    inquiry->remedies->without_limit_set =
        low == 0 && can_fit_without(context, *inquiry->task, DEMAND_SPEED, DEMAND_SPEED);
}

static void seek_slew(Context *context, const Inquiry *inquiry)
{
    Realignment task = *inquiry->task;
    Claim *claims = POOL_NEW(&context->pool, Claim, task.claims.count + 1);
    double limit = NAN;
    for (size_t i = 0; claims && i < task.claims.count; i++) {
        const Verdict *verdict = &inquiry->result->audit.verdicts[i];
        claims[i] = task.claims.items[i];
        if (claims[i].constraint == inquiry->overall && is_exceeded(verdict))
            claims[i].left = claims[i].right = limit =
                ceil(1000 * SLEW_MARGIN * fabs(verdict->slew)) / 1000;
    }
    task.claims.items = claims;
    if (!isnan(limit) && can_fit(context, &task))
        inquiry->remedies->max_slew = limit;
}

enum { TRY_SPEEDS, TRY_SLEW, TRY_UNROUNDED, TRY_UNTIED, TRY_UNLOCKED, TRY_COUNT };

static bool inquire(Context *context, size_t index, void *data)
{
    const Inquiry *inquiry = data;
    const Realignment *task = inquiry->task;
    Remedies *remedies = inquiry->remedies;
    if (index == TRY_SPEEDS && task->traffic)
        seek_speed(context, inquiry);
    else if (index == TRY_SLEW && !is_sketch_lost(&inquiry->result->sketch))
        seek_slew(context, inquiry);
    else if (index == TRY_UNROUNDED)
        remedies->without_rounding =
            can_fit_without(context, *task, DEMAND_ROUND_RADII, DEMAND_ROUND_LENGTHS);
    else if (index == TRY_UNTIED)
        remedies->without_ties = can_fit_without(context, *task, DEMAND_TIES, DEMAND_TIES);
    else if (index == TRY_UNLOCKED)
        remedies->without_locks = can_fit_without(context, *task, DEMAND_LOCKS, DEMAND_LOCKS);
    return context->pool.failed ? FAIL_MEMORY(context) : context->status == TA_OK;
}

bool find_remedies(Context *context, const Realignment *task, const Realigned *result,
                   const Constraint *overall, Remedies *remedies)
{
    Inquiry inquiry = {task, result, overall, remedies};
    *remedies = (Remedies){.speed = NAN, .max_slew = NAN};
    Context *tasks = run_tasks(context, TRY_COUNT, inquire, &inquiry);
    bool done = tasks != NULL;
    for (size_t i = 0; tasks && i < TRY_COUNT; i++)
        done &= context_join(&tasks[i]);
    return done;
}

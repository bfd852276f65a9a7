#include "realign/conflicts.h"

#include "design/brief.h"
#include "realign/demands.h"

#define LISTED 5         /* constraints, so that the message stays readable */
#define MINOR_SHARE 0.02 /* of the worst excess; less is only the solver stopping early */
#define SPEED_STEP 5     /* km/h, as line speeds are posted */

static void list_conflicts(Text *text, const Realigned *result, const Constraints *constraints)
{
    const Alignment *alignment = &result->alignment;
    size_t listed = 0;
    double worst = 0;
    for (size_t i = 0; i < constraints->count; i++)
        worst = greater(worst, result->verdicts[i].excess);
    for (size_t i = 0; i < constraints->count; i++) {
        const Verdict *verdict = &result->verdicts[i];
        if (verdict->excess > MINOR_SHARE * worst && listed++ < LISTED)
            text_format(text, " \"%s\" at km %s is exceeded by %.1f mm to the %s;",
                        constraints->items[i].name,
                        kilometrage_on(alignment, verdict->station).text,
                        1000 * fabs(verdict->slew - verdict->limit),
                        verdict->slew > verdict->limit ? "left" : "right");
    }
    if (listed > LISTED)
        text_format(text, " so are %zu more constraints;", listed - LISTED);
    for (int end = 0; end < 2; end++)
        if (result->tie_misses[end] > FIXED_TOLERANCE && !listed)
            text_format(text, " the tie at the %s is missed by %.1f mm;", end ? "end" : "start",
                        1000 * result->tie_misses[end]);
    if (result->pin_miss > FIXED_TOLERANCE)
        text_format(text, " the locked element at km %s would move by %.1f mm;",
                    kilometrage_on(alignment, result->pin_station).text, 1000 * result->pin_miss);
    if (result->failed_checks)
        text_format(text, " %zu check%s, first at km %s, where %s;", result->failed_checks,
                    result->failed_checks == 1 ? " fails" : "s fail",
                    kilometrage_on(alignment, result->first_failure.station).text,
                    finding_text(text->pool, &result->first_failure));
    if (text->length)
        text->data[--text->length] = '\0';
}

/* At a speed of 0, without any. A want of memory or a cancellation is left in the context, where it
 * goes before the refusal. */
static bool can_fit(Context *context, Realignment task, double speed)
{
    Context trial = {.parent = context, .quiet = context->quiet};
    Traffic traffic = task.traffic ? *task.traffic : (Traffic){0};
    Realigned result;
    traffic.speed = speed;
    traffic.slow_speed = lesser(traffic.slow_speed, speed);
    task.traffic = speed > 0 ? &traffic : NULL;
    task.impatient = true;
    bool done = realign(&trial, &trial.pool, &task, &result) && result.conflicts == 0;
    return end_trial(&trial) && done;
}

static bool is_rounded(const Realignment *task)
{
    return !isnan(task->radius_step) || !isnan(task->length_step);
}

/* In steps of SPEED_STEP; 0 if there is none. */
static int highest_speed(Context *context, const Realignment *task)
{
    int low = 0, high = (int)ceil(task->traffic->speed / SPEED_STEP);
    while (high - low > 1) {
        /* Rounding can fail a speed and pass a higher one, so then none is skipped. */
        int trial = is_rounded(task) ? high - 1 : (low + high) / 2;
        if (can_fit(context, *task, trial * SPEED_STEP))
            low = trial;
        else
            high = trial;
    }
    return low * SPEED_STEP;
}

static const char *why_no_speed_fits(Context *context, const Realignment *task,
                                     const Realignment *unrounded)
{
    if (can_fit(context, *task, 0))
        return "the set's least radii and lengths rule it out";
    if (is_rounded(task) && can_fit(context, *unrounded, 0))
        return "the rounding is too coarse";
    return "the constraints conflict by themselves";
}

static void add_remedies(Context *context, Text *text, const Realignment *task)
{
    Realignment unrounded = *task, untied = *task;
    double speed = task->traffic ? task->traffic->speed : 0;
    unrounded.radius_step = unrounded.length_step = NAN;
    untied.tied = false;
    if (is_rounded(task) && can_fit(context, unrounded, speed))
        text_add(text, ". All would fit without rounding, so try a finer step");
    if (task->tied && can_fit(context, untied, speed))
        text_add(text, ". All would fit without the ties at the ends, which --free-ends lets go");
    if (!task->traffic)
        return;
    int highest = highest_speed(context, task);
    if (highest > 0)
        text_format(text, ". The highest speed that would fit is %d km/h", highest);
    else
        text_format(text, ". No lower speed would fit either: %s",
                    why_no_speed_fits(context, task, &unrounded));
}

bool fail_with_conflicts(Context *context, const Realignment *task, const Realigned *result,
                         const Constraints *constraints)
{
    Text text = {.pool = &context->pool};
    if (isnan(result->lost_at))
        list_conflicts(&text, result, constraints);
    else
        text_format(&text, " the track would move by over %.0f m after km %s", FARTHEST_SLEW,
                    kilometrage_on(task->start, result->lost_at).text);
    add_remedies(context, &text, task);
    return FAIL(context, "the demands conflict%s. At best,%s",
                task->traffic ? format_new(text.pool, " at %g km/h", task->traffic->speed) : "",
                text_string(&text));
}

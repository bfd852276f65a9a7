/* How each constraint was understood, how it is met, and the verdict on the whole request. */
#include "engine/output.h"
#include "realign/relaxations.h"
#include "stages/realign/realign_job.h"

#define LISTED 12        /* in the summary, and as warnings; the layer has all */
#define NOTABLE_LOSS 1.0 /* m of a constraint that lie on no line; less is a rounded station */

const Layer CONSTRAINTS_LAYER = {
    "constraints", GEOMETRY_POINT,
    "Each constraint as it was understood, where the track comes nearest to its limit.",
    (const Field[]){{"name", FIELD_TEXT, NULL, "As given."},
                    STATION_FIELD,
                    {"slew", FIELD_REAL, "m", "Positive to the left."},
                    {"limit", FIELD_REAL, "m", "On that side, with the same sign."},
                    KILOMETRAGE_FIELD,
                    TRACK_FIELD,
                    {"station_from", FIELD_REAL, "m", "Where it begins."},
                    {"station_to", FIELD_REAL, "m", "Where it ends."},
                    {"demand", FIELD_TEXT, NULL, "What it asks and where, in words."},
                    {"verdict", FIELD_TEXT, NULL, "pass or fail."},
                    {0}}};

/* Over all lines. */
typedef struct {
    double covered, asked; /* m */
    bool is_placed;
} Coverage;

typedef struct {
    const RealignJob *job;
    bool writes;
    Coverage *coverage; /* per constraint */
    size_t told;
    /* The rejected point that would exceed a limit most. */
    Verdict doubt;
    const Claim *doubted;
    const Alignment *doubted_on;
} Account;

static const char *limit_text(Pool *pool, double limit, const char *side, const char *other)
{
    if (isinf(limit))
        return format_new(pool, "free to the %s", side);
    if (limit < 0)
        return format_new(pool, "at least %g mm to the %s", -1000 * limit, other);
    return format_new(pool, "at most %g mm to the %s", 1000 * limit, side);
}

/* The kilometres are those of the start, in which the constraint was given. */
static const char *demand_text(const RealignJob *job, const Alignment *start, const Claim *claim)
{
    Pool *pool = &job->run->context.pool;
    const char *place = where_text(job, start, claim->from);
    if (claim->to > claim->from)
        place = format_new(pool, "%s to %s", place, kilometrage_on(start, claim->to).text);
    if (claim->kind == CLAIM_STAY)
        return format_new(pool, "%s, the track stays in place", place);
    if (claim->kind == CLAIM_POINT && claim->offset == 0)
        return format_new(pool, "%s, the axis passes through the point", place);
    if (claim->kind == CLAIM_POINT)
        return format_new(pool, "%s, the point is %.3f m to the %s of the axis", place,
                          fabs(claim->offset), claim->offset > 0 ? "left" : "right");
    if (claim->left == claim->right)
        return format_new(pool, "%s, at most %g mm to either side", place, 1000 * claim->left);
    return format_new(pool, "%s, %s and %s", place, limit_text(pool, claim->left, "left", "right"),
                      limit_text(pool, claim->right, "right", "left"));
}

static bool tell_claim(Account *account, size_t line, size_t index)
{
    const RealignJob *job = account->job;
    Run *run = job->run;
    const Realigned *result = &job->realigned[line];
    const Claim *claim = &job->tasks[line].claims.items[index];
    const Verdict *verdict = &result->audit.verdicts[index];
    const char *name = claim->constraint->name, *outcome = is_exceeded(verdict) ? "fail" : "pass";
    const char *demand = demand_text(job, job->tasks[line].start, claim);
    NumberText mark = kilometrage_on(&result->alignment, verdict->station);
    if (account->told++ < LISTED)
        say(run, "Constraint \"%s\": %s; %s %.1f mm to the %s at km %s.", name, demand,
            is_exceeded(verdict) ? "BROKEN by a move of" : "met, with", 1000 * fabs(verdict->slew),
            verdict->slew > 0 ? "left" : "right", mark.text);
    json_open(&run->figures, NULL, '{');
    json_string(&run->figures, "name", name);
    json_string(&run->figures, "track", result->alignment.name);
    json_number(&run->figures, "station_from", claim->from);
    json_number(&run->figures, "station_to", claim->to);
    json_string(&run->figures, "demand", demand);
    json_number(&run->figures, "slew", verdict->slew);
    json_number(&run->figures, "limit", verdict->limit);
    json_string(&run->figures, "verdict", outcome);
    json_close(&run->figures, '}');
    if (!account->writes)
        return true;
    put_text(run, name);
    put_numbers(run, 3, (double[]){verdict->station, verdict->slew, verdict->limit});
    put_text(run, mark.text);
    put_text(run, result->alignment.name);
    put_numbers(run, 2, (double[]){claim->from, claim->to});
    put_text(run, demand);
    put_text(run, outcome);
    return end_point(run, verdict->at);
}

static bool tell_line(Account *account, size_t line)
{
    const RealignJob *job = account->job;
    const Claims *claims = &job->tasks[line].claims;
    for (size_t i = 0; i < claims->count; i++) {
        const Claim *claim = &claims->items[i];
        const Verdict *doubt = &job->realigned[line].audit.doubts[i];
        Coverage *coverage = &account->coverage[claim->constraint - job->constraints.items];
        coverage->is_placed = true;
        coverage->covered += claim->to - claim->from;
        coverage->asked = greater(coverage->asked, claim->asked);
        if (doubt->excess > account->doubt.excess) {
            account->doubt = *doubt;
            account->doubted = claim;
            account->doubted_on = &job->results.items[line];
        }
        TRY(tell_claim(account, line, i));
    }
    return true;
}

/* Returns how many lie wholly or partly on no line. */
static size_t warn_of_unplaced(const Account *account)
{
    const RealignJob *job = account->job;
    Context *context = &job->run->context;
    size_t unplaced = 0;
    for (size_t i = 0; i < job->constraints.count; i++) {
        const Coverage *coverage = &account->coverage[i];
        const char *name = job->constraints.items[i].name;
        double loss = coverage->asked - coverage->covered;
        if (!coverage->is_placed && unplaced++ < LISTED)
            warn(context,
                 "the constraint \"%s\" is not beside the track, so it has no effect; check its "
                 "CRS and its track, or that the line has its kilometrage exactly once",
                 name);
        else if (coverage->is_placed && loss > NOTABLE_LOSS && unplaced++ < LISTED)
            warn(context,
                 "%.0f m of the constraint \"%s\" lie on no realigned line; check its stations, "
                 "and --start-station",
                 loss, name);
    }
    if (unplaced > LISTED)
        warn(context, "%zu more constraints lie wholly or partly on no line", unplaced - LISTED);
    return unplaced;
}

static void list_demands(const RealignJob *job, Text *list)
{
    static const char *const NAMES[DEMAND_COUNT] = {[DEMAND_SPEED] = "the limit set",
                                                    [DEMAND_ROUND_RADII] = "round radii",
                                                    [DEMAND_ROUND_LENGTHS] = "round transitions",
                                                    [DEMAND_LOCKS] = "the locks",
                                                    [DEMAND_TIES] = "the ties at the ends"};
    size_t count = job->constraints.count;
    if (count > 0)
        text_format(list, "%zu constraint%s", count, plural(count));
    for (DemandKind kind = 0; kind < DEMAND_COUNT; kind++)
        if (NAMES[kind] && has_demand(job->tasks, kind))
            text_add_item(list, NAMES[kind]);
}

static void give_verdict(const Account *account, size_t unplaced)
{
    const RealignJob *job = account->job;
    Run *run = job->run;
    Text demands = {.pool = &run->context.pool};
    bool is_met = true;
    double unsurveyed = 0;
    for (size_t i = 0; i < job->results.count; i++) {
        const Course *course = &job->tasks[i].course;
        is_met &= meets_request(&job->realigned[i]);
        for (size_t j = 0; j < course->unsurveyed.count; j++)
            unsurveyed += course->unsurveyed.items[j].to - course->unsurveyed.items[j].from;
    }
    list_demands(job, &demands);
    json_bool(&run->figures, "verified", is_met && unplaced == 0);
    if (!is_met)
        say(run, "FAILS the request: this line is not fit to build.");
    else if (unplaced > 0)
        say(run,
            "NOT fully checked: %zu of %zu constraint%s not wholly on the line. All else is met.",
            unplaced, job->constraints.count, job->constraints.count == 1 ? " is" : "s are");
    else if (demands.length > 0)
        say(run, "Verified %s.%s%s%s%s", text_string(&demands),
            unsurveyed > 0 && job->constraints.count > 0
                ? format_new(demands.pool, " For %.0f m, that rests on no survey.", unsurveyed)
                : "",
            account->doubted ? " Some rejected points lie beyond the limits." : "",
            job->leaves_track ? " Part of the survey lies beside no line, and is not covered." : "",
            job->tasks->traffic ? "" : " No speed is checked.");
}

bool write_constraints(const RealignJob *job)
{
    Run *run = job->run;
    Account account = {.job = job,
                       .writes = wants_layer(run, &CONSTRAINTS_LAYER),
                       .coverage =
                           POOL_NEW(&run->context.pool, Coverage, job->constraints.count + 1)};
    if (!account.coverage)
        return FAIL_MEMORY(&run->context);
    TRY(!account.writes || begin_layer(run, &CONSTRAINTS_LAYER, 0));
    json_open(&run->figures, "constraints", '[');
    for (size_t i = 0; i < job->results.count; i++)
        TRY(tell_line(&account, i));
    json_close(&run->figures, ']');
    if (account.told > LISTED)
        say(run, "%zu more are in the layer constraints.", account.told - LISTED);
    if (account.doubted)
        warn(&run->context,
             "rejected points lie beyond the slew limits, the farthest by %.0f mm beyond \"%s\" at "
             "%s; if they are track and not blunders, the limit is broken there",
             1000 * account.doubt.excess, account.doubted->constraint->name,
             where_text(job, account.doubted_on, account.doubt.station));
    give_verdict(&account, warn_of_unplaced(&account));
    return true;
}

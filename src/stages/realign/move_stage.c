/* How far the track moves: at the surveyed points, where there are none, and why. */
#include "design/kinematics.h"
#include "design/sections.h"
#include "realign/far_moves.h"
#include "stages/layers/slew_layer.h"
#include "stages/realign/realign_job.h"

#define LISTED 5 /* warnings of each kind */
/* A gap is warned of only if it is longer than a short curve, or moves by more than a tamper's
 * pass; the summary counts them all. */
#define LONG_GAP 100.0    /* m */
#define NOTABLE_MOVE 0.03 /* m */
#define BINDING_SHARE 0.9 /* of a limit, from which it shapes a curve whose values are rounded */

static Foot largest_move_in(const Realignment *task, const Realigned *result, Unsurveyed stretch)
{
    PlaceRange range = places_within(&task->course.places, stretch.from, stretch.to);
    Foot largest = {.station = stretch.from};
    for (size_t i = range.first; i < range.end; i++)
        if (task->course.places.items[i].kind == PLACE_UNSURVEYED &&
            fabs(result->audit.feet[i].offset) > fabs(largest.offset))
            largest = result->audit.feet[i];
    return largest;
}

static void warn_of_unsurveyed(const RealignJob *job, const Alignment *start, Unsurveyed stretch,
                               Foot largest)
{
    Context *context = &job->run->context;
    warn(
        context,
        "%s to %s has no survey, so the track is taken to lie on the %s%s, and moves up to %.0f mm "
        "from there; survey it before moving it",
        where_text(job, start, stretch.from), kilometrage_on(start, stretch.to).text,
        job->has_given_start ? "start" : "fit",
        stretch.shift > 0
            ? format_new(&context->pool, ", shifted by up to %.2f m to meet the survey",
                         stretch.shift)
            : "",
        1000 * fabs(largest.offset));
}

/* The summary's largest slew is that of the whole line. */
static void count_unsurveyed(const RealignJob *job, Slews *slews, double *length)
{
    Json *json = &job->run->figures;
    size_t warned = 0;
    json_open(json, "unsurveyed", '[');
    for (size_t i = 0; i < job->results.count; i++) {
        const Realignment *task = &job->tasks[i];
        for (size_t j = 0; j < task->course.unsurveyed.count; j++) {
            Unsurveyed stretch = task->course.unsurveyed.items[j];
            Foot largest = largest_move_in(task, &job->realigned[i], stretch);
            *length += stretch.to - stretch.from;
            if (fabs(largest.offset) > fabs(slews->moments.largest)) {
                slews->moments.largest = -largest.offset;
                slews->worst_on = &job->results.items[i];
                slews->worst_station = largest.station;
            }
            if ((stretch.to - stretch.from > LONG_GAP || fabs(largest.offset) > NOTABLE_MOVE) &&
                warned++ < LISTED)
                warn_of_unsurveyed(job, task->start, stretch, largest);
            json_open(json, NULL, '{');
            json_string(json, "track", task->start->name);
            json_number(json, "from", stretch.from);
            json_number(json, "to", stretch.to);
            json_number(json, "largest_slew", -largest.offset);
            json_close(json, '}');
        }
    }
    json_close(json, ']');
    if (warned > LISTED)
        warn(&job->run->context, "%zu more stretches without survey are long or move far",
             warned - LISTED);
}

typedef struct {
    const FarMove *move;
    double nearest; /* to its limit, as a share of that */
    Finding finding;
} Binding;

static void keep_binding(const Finding *finding, void *data)
{
    Binding *binding = data;
    double share = QUANTITIES[finding->quantity].is_least ? finding->limit / finding->value
                                                          : finding->value / finding->limit;
    if (finding->quantity != LIMIT_SPEED &&
        finding->station + finding->length >= binding->move->from &&
        finding->station <= binding->move->to && share > binding->nearest) {
        binding->nearest = share;
        binding->finding = *finding;
    }
}

static const char *speed_cause(Pool *pool, const Realigned *result, const FarMove *move)
{
    Binding binding = {.move = move};
    inspect_alignment(&result->alignment, &result->traffic,
                      (Inspector){.take = keep_binding, .data = &binding});
    double speed = traffic_over(&result->traffic, move->station, move->station).speed;
    if (binding.nearest < BINDING_SHARE)
        return format_new(pool, "the speed of %g km/h", speed);
    return format_new(pool, "the speed of %g km/h, with its limit on %s", speed,
                      QUANTITIES[binding.finding.quantity].name);
}

static const char *forcing_cause(Pool *pool, const Realignment *task, const FarMove *move)
{
    const char *name = "";
    double nearest = INFINITY;
    for (const Claim *claim = task->claims.items; claim < task->claims.items + task->claims.count;
         claim++) {
        double distance = greater(claim->from - move->station, move->station - claim->to);
        if (is_forcing(claim) && distance < nearest) {
            nearest = distance;
            name = claim->constraint->name;
        }
    }
    return format_new(pool, "the constraint \"%s\"", name);
}

static const char *cause_text(Pool *pool, const Realignment *task, const Realigned *result,
                              const FarMove *move)
{
    switch (move->cause) {
    case DEMAND_SPEED:
        return speed_cause(pool, result, move);
    case DEMAND_ROUND_RADII:
        return format_new(pool, "--round-radius %g", task->radius_step);
    case DEMAND_ROUND_LENGTHS:
        return format_new(pool, "--round-length %g", task->length_step);
    case DEMAND_LOCKS:
        return "--lock";
    case DEMAND_FORCED_MOVES:
        return forcing_cause(pool, task, move);
    case DEMAND_TIES:
        return "the ties at the ends, which --free-ends lets go";
    default:
        return "several demands together";
    }
}

static bool warn_of_far_moves(const RealignJob *job)
{
    Context *context = &job->run->context;
    size_t count = 0;
    for (size_t i = 0; i < job->results.count; i++) {
        const Realigned *result = &job->realigned[i];
        FarMoves moves = {0};
        TRY(!meets_request(result) || find_far_moves(context, &job->tasks[i], result, &moves));
        for (size_t j = 0; j < moves.count; j++) {
            const FarMove *move = &moves.items[j];
            if (count++ < LISTED)
                warn(context,
                     "%s moves by %.0f mm at %s, against %.0f mm without any demand, due to %s",
                     move->number ? format_new(&context->pool, "curve %zu (R %.0f)", move->number,
                                               1 / fabs(move->curve.curvature))
                                  : "the straight",
                     1000 * move->move, where_text(job, &result->alignment, move->station),
                     1000 * move->free_move,
                     cause_text(&context->pool, &job->tasks[i], result, move));
        }
    }
    if (count > LISTED)
        warn(context, "%zu more curves move far more than they would without any demand",
             count - LISTED);
    return true;
}

bool write_moves(RealignJob *job)
{
    Slews slews;
    double unsurveyed = 0;
    TRY(slews_begin(job->run, &job->fitting.survey, job->fitting.survey.count, &slews) &&
        add_located_slews(&slews, &job->fitting.survey, &job->results, FARTHEST_SLEW));
    count_unsurveyed(job, &slews, &unsurveyed);
    slews_end(&slews);
    if (unsurveyed > 0)
        say(job->run,
            "No survey on %.0f m: the track is held to the %s there, and the largest slew includes "
            "it.",
            unsurveyed, job->has_given_start ? "start" : "fit");
    return warn_of_far_moves(job);
}

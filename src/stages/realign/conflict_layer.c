/* The refusal of `realign`, and the layer that takes its place on request. */
#include "realign/conflicts.h"
#include "realign/remedies.h"
#include "stages/layers/alignment_layers.h"
#include "stages/realign/realign_job.h"

#define LISTED 4           /* conflicts, so that the message stays readable */
#define MINOR_SHARE 0.02   /* of the worst excess; less is only pulled along by it */
#define SHORTEST_DRAWN 2.0 /* m, so that a conflict at one place shows on a map */

const Option BEST_ATTEMPT = {
    "best-attempt", "Write the best attempt", OPTION_FLAG,
    .help = "Where the demands conflict, do not fail, but write the best line that was found, with "
            "the layer conflicts. That line is not fit to build."};

const Layer CONFLICTS_LAYER = {
    "conflicts", GEOMETRY_LINE, "With --best-attempt: where the line breaks what was asked.",
    (const Field[]){{"kind", FIELD_TEXT, NULL, "constraint, tie, lock, rounding or check."},
                    {"name", FIELD_TEXT, NULL, "Of the constraint, or else of the quantity."},
                    {"station", FIELD_REAL, "m", "Of the worst place."},
                    {"value", FIELD_REAL, NULL, "There; for a constraint the slew, in metres."},
                    {"limit", FIELD_REAL, NULL, "In the same unit."},
                    {"station_from", FIELD_REAL, "m", "Where it begins."},
                    {"station_to", FIELD_REAL, "m", "Where it ends."},
                    {"message", FIELD_TEXT, NULL, "All this in words."},
                    KILOMETRAGE_FIELD,
                    TRACK_FIELD,
                    {0}}};

/* All that is known of one line's failure. */
typedef struct {
    const Realignment *task;
    const Realigned *result;
    Conflicts conflicts;
    const char *contradiction; /* or NULL */
    Remedies remedies;
} Refusal;

static bool examine_failure(const RealignJob *job, size_t index, bool seeks_remedies,
                            Refusal *refusal)
{
    Context *context = &job->run->context;
    const Realignment *task = &job->tasks[index];
    const Realigned *result = &job->realigned[index];
    *refusal =
        (Refusal){.task = task,
                  .result = result,
                  .contradiction = find_contradiction(&context->pool, task, result->witnesses),
                  .remedies = {.speed = NAN, .max_slew = NAN}};
    if (!is_sketch_lost(&result->sketch) &&
        !list_conflicts(&context->pool, task, result, &refusal->conflicts))
        return FAIL_MEMORY(context);
    return !seeks_remedies || refusal->contradiction ||
           find_remedies(context, task, result, job->overall, &refusal->remedies);
}

static void add_conflicts(Text *text, const Conflicts *conflicts)
{
    size_t listed = 0;
    text_add(text, "On the best line that was found,");
    for (size_t i = 0; i < conflicts->count; i++) {
        const Conflict *own = &conflicts->items[i];
        bool is_minor = own->rank > 0 && own->rank < MINOR_SHARE * conflicts->items->rank;
        if (!is_minor && listed < LISTED)
            text_format(text, "%s %s", listed++ ? ";" : "", own->sentence);
    }
    if (listed < conflicts->count)
        text_format(text, "; and so on at %zu more place%s", conflicts->count - listed,
                    plural(conflicts->count - listed));
}

static void add_remedies(Text *text, const Refusal *refusal)
{
    const Remedies *remedies = &refusal->remedies;
    if (remedies->without_rounding)
        text_add(text, ". All would fit without rounding, so try a finer step");
    if (remedies->without_ties)
        text_add(text, ". All would fit without the ties at the ends, which --free-ends lets go");
    if (remedies->without_locks)
        text_add(text, ". All would fit without --lock");
    if (!isnan(remedies->max_slew))
        text_format(text, ". All would fit with --max-slew %g", remedies->max_slew);
    if (!isnan(remedies->speed))
        text_format(text,
                    ". Of the speeds tried, the highest that would fit is %g km/h; --highest-speed "
                    "finds each curve's own",
                    remedies->speed);
    else if (refusal->task->traffic)
        text_format(text, ". None of the lower speeds tried would fit either%s",
                    remedies->without_limit_set ? ", though a line without any speed would"
                                                : ", nor a line without any speed");
}

static const char *refusal_text(const RealignJob *job, const Refusal *refusal)
{
    const Realignment *task = refusal->task;
    Text text = {.pool = &job->run->context.pool};
    text_add(&text, "the demands conflict");
    if (job->starts.count > 1 && task->start->name)
        text_format(&text, " on track %s", task->start->name);
    if (refusal->contradiction) {
        text_format(&text, ": %s", refusal->contradiction);
        return text_string(&text);
    }
    if (task->traffic && task->traffic->sections.count == 0 && !task->seeks_speeds)
        text_format(&text, " at %g km/h", task->traffic->speed);
    text_add(&text, ". ");
    if (is_sketch_lost(&refusal->result->sketch))
        text_format(&text, "No line within %.0f m of the track was found after km %s",
                    FARTHEST_SLEW,
                    kilometrage_on(task->start, refusal->result->sketch.demands.lost_at).text);
    else
        add_conflicts(&text, &refusal->conflicts);
    add_remedies(&text, refusal);
    return text_string(&text);
}

static void json_conflicts(Json *json, const Refusal *refusal)
{
    const Alignment *line = &refusal->result->alignment;
    for (size_t i = 0; i < refusal->conflicts.count; i++) {
        const Conflict *own = &refusal->conflicts.items[i];
        Vec at = alignment_pose(line, own->station).point;
        json_open(json, NULL, '{');
        json_string(json, "kind", own->kind);
        json_string(json, "name", own->name);
        json_number(json, "station", own->station);
        json_number(json, "value", own->value);
        json_number(json, "limit", own->limit);
        json_number(json, "station_from", own->from);
        json_number(json, "station_to", own->to);
        json_string(json, "message", own->sentence);
        json_string(json, "kilometrage", kilometrage_on(line, own->station).text);
        json_string(json, "track", line->name);
        json_number(json, "easting", at.east);
        json_number(json, "northing", at.north);
        json_close(json, '}');
    }
}

static void json_remedies(Json *json, const Refusal *refusal)
{
    const Remedies *remedies = &refusal->remedies;
    json_open(json, "remedies", '{');
    json_string(json, "track", refusal->task->start->name);
    json_number(json, "speed", remedies->speed);
    json_number(json, "max_slew", remedies->max_slew);
    json_bool(json, "without_rounding", remedies->without_rounding);
    json_bool(json, "without_ties", remedies->without_ties);
    json_bool(json, "without_locks", remedies->without_locks);
    json_close(json, '}');
}

bool refuse_line(const RealignJob *job, size_t index)
{
    Run *run = job->run;
    Refusal refusal;
    TRY(examine_failure(job, index, true, &refusal));
    json_bool(&run->figures, "verified", false);
    json_open(&run->figures, "conflicts", '[');
    json_conflicts(&run->figures, &refusal);
    json_close(&run->figures, ']');
    json_remedies(&run->figures, &refusal);
    run->explains_failure = true;
    return FAIL(&run->context, "%s%s", refusal_text(job, &refusal),
                refusal.conflicts.count ? ". --best-attempt writes that line and its conflicts"
                                        : "");
}

static bool write_conflict(Run *run, const Alignment *line, const Conflict *own)
{
    NumberText mark = kilometrage_on(line, own->station);
    double growth = greater(SHORTEST_DRAWN - (own->to - own->from), 0) / 2;
    put_text(run, own->kind);
    put_text(run, own->name);
    put_numbers(run, 5, (double[]){own->station, own->value, own->limit, own->from, own->to});
    put_text(run, own->sentence);
    put_text(run, mark.text);
    put_text(run, line->name);
    return end_stretch(run, line, greater(own->from - growth, alignment_start(line)),
                       lesser(own->to + growth, alignment_end(line)));
}

/* Remedies are sought for the first line that fails, as in a refusal. */
bool write_conflicts(const RealignJob *job)
{
    Run *run = job->run;
    bool writes = option_flag(run, &BEST_ATTEMPT) && wants_layer(run, &CONFLICTS_LAYER);
    Refusal first = {0};
    TRY(!writes || begin_layer(run, &CONFLICTS_LAYER, 0));
    json_open(&run->figures, "conflicts", '[');
    for (size_t i = 0; i < job->results.count; i++) {
        Refusal refusal;
        if (meets_request(&job->realigned[i]))
            continue;
        TRY(examine_failure(job, i, !first.task, &refusal));
        json_conflicts(&run->figures, &refusal);
        for (size_t j = 0; writes && j < refusal.conflicts.count; j++)
            TRY(write_conflict(run, &job->results.items[i], &refusal.conflicts.items[j]));
        first = first.task ? first : refusal;
    }
    json_close(&run->figures, ']');
    if (first.task) {
        json_remedies(&run->figures, &first);
        warn(&run->context, "this is only the best attempt, and not fit to build: %s",
             refusal_text(job, &first));
    }
    return true;
}

#include "stages/layers/check_layers.h"

#include "design/proposal.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/design/section_option.h"
#include "stages/design/verdict.h"
#include "stages/layers/alignment_layers.h"

#define LISTED_FAILURES 5

const Layer CHECKS_LAYER = {
    "checks", GEOMETRY_POINT, "Every quantity of every element and joint, against its limit.",
    (const Field[]){
        {"seq", FIELD_INTEGER, NULL, "The element (its first row), or the one after the joint."},
        {"quantity", FIELD_TEXT, NULL, "What is checked, as the limit sets name it."},
        {"value", FIELD_REAL, NULL, "The worst on the element."},
        {"limit", FIELD_REAL, NULL, "Empty where the set has none."},
        {"verdict", FIELD_TEXT, NULL, "pass, fail, or no_limit."},
        {"unit", FIELD_TEXT, NULL, "Of the value and the limit."},
        {"place", FIELD_TEXT, NULL, "straight, arc, transition or joint."},
        {"station", FIELD_REAL, "m", "Of the start."},
        KILOMETRAGE_FIELD,
        {"limit_set", FIELD_TEXT, NULL, "Its name, and whether its source is secondary."},
        {"source", FIELD_TEXT, NULL, "Of the limit, within the set."},
        TRACK_FIELD,
        {"speed", FIELD_REAL, "km/h", "At which it is judged; empty where none is given."},
        {0}}};

typedef struct {
    Run *run;
    const Alignment *alignment;
    const char *set;
    const char *track; /* begins a warning, where there are several */
    bool sound;
    CheckTally tally;
} Writer;

static void take_finding(const Finding *finding, void *data)
{
    Writer *writer = data;
    Run *run = writer->run;
    const Element *element = &writer->alignment->elements[finding->element];
    NumberText mark = kilometrage_on(writer->alignment, finding->station);
    const char *place = finding->at_joint ? "joint" : ELEMENT_TYPE_NAMES[element_type(element)];
    count_finding(&writer->tally, finding);
    if (finding_fails(finding) && writer->tally.failures <= LISTED_FAILURES)
        warn(&run->context, "%skm %s, %s %zu: %s", writer->track, mark.text, place,
             finding->element + 1, finding_text(&run->context.pool, finding));
    if (!writer->sound || !wants_layer(run, &CHECKS_LAYER))
        return;
    put_number(run, (double)finding->element + 1);
    put_text(run, QUANTITIES[finding->quantity].name);
    put_number(run, finding->value);
    put_number(run, finding->limit);
    put_text(run, isnan(finding->limit) ? "no_limit" : finding_fails(finding) ? "fail" : "pass");
    put_text(run, QUANTITIES[finding->quantity].unit);
    put_text(run, place);
    put_number(run, finding->station);
    put_text(run, mark.text);
    put_text(run, writer->set);
    put_text(run, finding->source);
    put_text(run, writer->alignment->name);
    put_number(run, finding->speed);
    writer->sound = end_point(
        run, alignment_pose(writer->alignment, finding->station + finding->length / 2).point);
}

void warn_of_gauge(Run *run, const Alignments *alignments)
{
    for (size_t i = 0; i < alignments->count; i++) {
        const Alignment *alignment = &alignments->items[i];
        if (has_standard_gauge(alignment->cant.form))
            continue;
        warn(&run->context,
             "the gauge is %g mm, but the formulas and the built-in limits assume 1435 mm, with "
             "1500 mm between the rail heads; what depends on cant does not hold for this track",
             1000 * alignment->cant.form.gauge);
        return;
    }
}

/* The speeds are those of `given`: the same alignments before any cant was proposed. */
static bool write_findings(Run *run, const Alignments *alignments, const Alignments *given,
                           const Traffic *by_track)
{
    Pool *pool = &run->context.pool;
    const LimitSet *set = by_track->set;
    Writer writer = {
        .run = run,
        .set = format_new(pool, "%s%s", set->name, set->is_secondary ? " (secondary source)" : ""),
        .sound = true,
        .tally = new_check_tally()};
    warn_of_gauge(run, alignments);
    size_t warnings = run->context.warnings.count;
    TRY(!wants_layer(run, &CHECKS_LAYER) || begin_layer(run, &CHECKS_LAYER, 0));
    for (size_t i = 0; i < alignments->count; i++) {
        const Alignment *alignment = writer.alignment = &alignments->items[i];
        bool is_named = alignments->count > 1 && alignment->name;
        writer.track = is_named ? format_new(pool, "track %s, ", alignment->name) : "";
        count_speeds(&writer.tally, &by_track[i], alignment_start(alignment),
                     alignment_end(alignment));
        inspect_alignment(alignment, &by_track[i],
                          (Inspector){.take = take_finding, .data = &writer});
    }
    cover_warnings(run, warnings);
    TRY(writer.sound);
    give_verdict(run, &writer.tally, by_track);
    TRY(write_speeds(run, given, by_track));
    return give_caveats(run, &writer.tally, by_track, alignments->count) ||
           FAIL_MEMORY(&run->context);
}

bool write_track_checks(Run *run, const Alignments *alignments, const Traffic *by_track)
{
    if (by_track)
        return write_findings(run, alignments, alignments, by_track);
    return (!wants_layer(run, &CHECKS_LAYER) || begin_layer(run, &CHECKS_LAYER, 0)) &&
           (!wants_layer(run, &SPEEDS_LAYER) || begin_layer(run, &SPEEDS_LAYER, 0));
}

bool write_checks(Run *run, const Alignments *alignments, const Traffic *traffic)
{
    Traffic *by_track = NULL;
    return take_sections(run, traffic, alignments, &by_track) &&
           write_track_checks(run, alignments, by_track);
}

bool complete_and_check(Run *run, Alignments *alignments, const Traffic *by_track)
{
    Context *context = &run->context;
    Alignments given = {0};
    size_t proposed = 0;
    if (!by_track)
        return write_track_checks(run, alignments, NULL);
    for (size_t i = 0; i < alignments->count; i++) {
        Alignment *alignment = &alignments->items[i];
        bool has_speed = !isnan(
            traffic_over(&by_track[i], alignment_start(alignment), alignment_end(alignment)).speed);
        if (!LIST_PUSH(&context->pool, given, *alignment) ||
            ((has_speed || has_cant(alignment)) &&
             !propose_cant(&context->pool, alignment, &by_track[i])))
            return FAIL_MEMORY(context);
        proposed += count_uncanted(&given.items[i]) - count_uncanted(alignment);
    }
    if (run->output.report)
        run->output.report->cant_is_proposed = proposed > 0;
    if (proposed)
        note(context, "Proposed cant for %zu curved element%s that had none.", proposed,
             plural(proposed));
    return write_findings(run, alignments, &given, by_track);
}

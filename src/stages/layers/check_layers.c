#include "stages/layers/check_layers.h"

#include "design/proposal.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/design/section_option.h"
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
        {"speed", FIELD_REAL, "km/h", "At which it is judged."},
        {0}}};

const Layer SPEEDS_LAYER = {
    "speeds", GEOMETRY_LINE, "The highest permissible speed of each curve, with its present cant.",
    (const Field[]){{"curve", FIELD_INTEGER, NULL, "1, 2, ... along each track."},
                    {"station", FIELD_REAL, "m", "Of the start."},
                    {"radius", FIELD_REAL, "m", "The least, positive to the left."},
                    {"speed", FIELD_REAL, "km/h", "The highest whole one, up to 400."},
                    {"seq", FIELD_INTEGER, NULL, "The element that limits it."},
                    {"limited_by", FIELD_TEXT, NULL, "The quantity that fails first above it."},
                    KILOMETRAGE_FIELD,
                    TRACK_FIELD,
                    {0}}};

typedef struct {
    Run *run;
    const Alignment *alignment;
    const char *set;
    bool sound;
    size_t checks, failures;
    double speeds[2]; /* the lowest and the highest that anything is judged at */
} Writer;

static void take_finding(const Finding *finding, void *data)
{
    Writer *writer = data;
    Run *run = writer->run;
    const Element *element = &writer->alignment->elements[finding->element];
    NumberText mark = kilometrage_on(writer->alignment, finding->station);
    const char *place = finding->at_joint ? "joint" : ELEMENT_TYPE_NAMES[element_type(element)];
    writer->checks += !isnan(finding->limit);
    writer->speeds[0] = fmin(writer->speeds[0], finding->speed);
    writer->speeds[1] = fmax(writer->speeds[1], finding->speed);
    if (finding_fails(finding) && writer->failures++ < LISTED_FAILURES)
        warn(&run->context, "km %s, %s %zu: %s", mark.text, place, finding->element + 1,
             finding_text(&run->context.pool, finding));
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

static bool write_speeds(Run *run, const Alignment *alignment, const Traffic *traffic,
                         double *lowest)
{
    Curve curve = {.to = alignment_start(alignment)};
    for (int number = 1; next_curve(alignment, curve.to, &curve); number++) {
        Finding limiting;
        double speed = permissible_speed(alignment, &curve, traffic, &limiting);
        bool limited = limiting.quantity != QUANTITY_COUNT;
        NumberText mark = kilometrage_on(alignment, curve.from);
        *lowest = fmin(*lowest, speed);
        TRY(keep_going(&run->context, 0));
        if (!wants_layer(run, &SPEEDS_LAYER))
            continue;
        put_numbers(run, 5,
                    (double[]){number, curve.from, radius_of(curve.curvature), speed,
                               limited ? (double)limiting.element + 1 : NAN});
        put_text(run, limited ? QUANTITIES[limiting.quantity].name : NULL);
        put_text(run, mark.text);
        put_text(run, alignment->name);
        TRY(end_stretch(run, alignment, curve.from, curve.to));
    }
    return true;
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

bool write_track_checks(Run *run, const Alignments *alignments, const Traffic *by_track)
{
    const Traffic *traffic = by_track;
    if (!traffic)
        return (!wants_layer(run, &CHECKS_LAYER) || begin_layer(run, &CHECKS_LAYER, 0)) &&
               (!wants_layer(run, &SPEEDS_LAYER) || begin_layer(run, &SPEEDS_LAYER, 0));
    Writer writer = {run, .sound = true, .speeds = {NAN, NAN},
                     .set = format_new(&run->context.pool, "%s%s", traffic->set->name,
                                       traffic->set->is_secondary ? " (secondary source)" : "")};
    double lowest = NAN;
    warn_of_gauge(run, alignments);
    size_t warnings = run->context.warnings.count;
    TRY(!wants_layer(run, &CHECKS_LAYER) || begin_layer(run, &CHECKS_LAYER, 0));
    for (writer.alignment = alignments->items;
         writer.alignment < alignments->items + alignments->count; writer.alignment++)
        inspect_alignment(writer.alignment, &by_track[writer.alignment - alignments->items],
                          (Inspector){.take = take_finding, .data = &writer});
    cover_warnings(run, warnings);
    double highest = isnan(writer.speeds[1]) ? traffic->speed : writer.speeds[1];
    const char *speeds = writer.speeds[0] < highest
                             ? format_new(&run->context.pool, "%g-%g", writer.speeds[0], highest)
                             : format_new(&run->context.pool, "%g", highest);
    if (run->output.report) {
        run->output.report->limits = traffic->set;
        run->output.report->speed = speeds;
    }
    TRY(writer.sound && (!wants_layer(run, &SPEEDS_LAYER) || begin_layer(run, &SPEEDS_LAYER, 0)));
    for (size_t i = 0; i < alignments->count; i++)
        TRY(write_speeds(run, &alignments->items[i], &by_track[i], &lowest));
    if (writer.failures)
        say(run, "FAILS at %s km/h: %zu of %zu checks.", speeds, writer.failures, writer.checks);
    else
        say(run, "Passes all %zu checks at %s km/h.", writer.checks, speeds);
    if (!isnan(lowest))
        say(run, "The slowest curve allows %g km/h.", lowest);
    json_string(&run->figures, "verdict", writer.failures ? "fail" : "pass");
    json_count(&run->figures, "failures", writer.failures);
    json_number(&run->figures, "speed", traffic->speed);
    json_number(&run->figures, "permissible_speed", lowest);
    return true;
}

bool write_checks(Run *run, const Alignments *alignments, const Traffic *traffic)
{
    Traffic *by_track = NULL;
    return take_sections(run, traffic, alignments, &by_track) &&
           write_track_checks(run, alignments, by_track);
}

bool complete_cant(Run *run, Alignments *alignments, const Traffic *by_track)
{
    size_t open = 0;
    for (Alignment *alignment = alignments->items;
         alignment < alignments->items + alignments->count; alignment++) {
        open += count_uncanted(alignment);
        if (!propose_cant(&run->context.pool, alignment, &by_track[alignment - alignments->items]))
            return FAIL_MEMORY(&run->context);
    }
    if (run->output.report)
        run->output.report->cant_is_proposed = open > 0;
    if (open)
        note(&run->context, "Proposed cant for %zu curved element%s that had none.", open,
             plural(open));
    return true;
}

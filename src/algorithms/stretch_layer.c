/* The layer stretches, and the warnings that go with it. */
#include "algorithms/alignment_layers.h"
#include "algorithms/fitting.h"
#include "algorithms/reporting.h"

#define LISTED_STRETCHES 8

const Layer STRETCHES_LAYER = {
    "stretches", GEOMETRY_LINE,
    "Where the alignment rests on no points, misses them or breaks off.",
    (const Field[]){
        {"kind", FIELD_TEXT, NULL,
         "bridged_gap, unsure_gap (other layouts would fit as well), poor_fit or not_fitted."},
        {"station", FIELD_REAL, "m", "Of the start."},
        {"length", FIELD_REAL, "m", "Along the track; in a straight line where not fitted."},
        {"error", FIELD_REAL, "m",
         "In a gap, the standard error of the line; in a poor fit, the largest slew."},
        {"rejected", FIELD_INTEGER, NULL, "Points in it that were not used."},
        TRACK_FIELD,
        {0}}};

static double stretch_length(const Stretch *stretch)
{
    return stretch->kind == STRETCH_NOT_FITTED ? vec_distance(stretch->ends[0], stretch->ends[1])
                                               : stretch->to - stretch->from;
}

static void warn_of_stretch(Run *run, const Alignment *alignment, const Stretch *stretch)
{
    Pool *pool = &run->context.pool;
    const char *track = alignment->name ? format_new(pool, "track %s, ", alignment->name) : "";
    const char *where =
        isnan(stretch->from)
            ? format_new(pool, "%sbefore km %s", track, kilometrage(stretch->to).text)
        : isnan(stretch->to)
            ? format_new(pool, "%safter km %s", track, kilometrage(stretch->from).text)
            : format_new(pool, "%skm %s to %s", track, kilometrage(stretch->from).text,
                         kilometrage(stretch->to).text);
    if (stretch->kind == STRETCH_UNSURE_GAP)
        warn(&run->context,
             "%s: a gap of %.0f m is bridged, but other layouts would fit it as well; survey it "
             "before relying on it",
             where, stretch_length(stretch));
    else if (stretch->kind == STRETCH_POOR_FIT)
        warn(&run->context,
             "%s: the points stray up to %.0f mm from the alignment, far more than elsewhere; "
             "check the survey or the track there",
             where, 1000 * stretch->error);
    else if (isnan(stretch->from + stretch->to))
        warn(&run->context,
             "%s: %zu points are too poor to fit, so the alignment stops short of them", where,
             stretch->points.end - stretch->points.first);
    else
        warn(&run->context,
             "%s: no alignment, as the points do not determine one across this gap or jump; "
             "another starts after it",
             where);
}

static bool write_stretch(Run *run, const Alignment *alignment, const Stretch *stretch)
{
    put_text(run, STRETCH_KIND_NAMES[stretch->kind]);
    put_number(run, stretch->from);
    put_number(run, stretch_length(stretch));
    put_number(run, stretch->error);
    put_number(run, (double)(stretch->points.end - stretch->points.first));
    put_text(run, alignment->name);
    if (stretch->kind == STRETCH_NOT_FITTED)
        return end_row(run, (Geometry){.points = stretch->ends, .count = 2});
    return end_stretch(run, alignment, stretch->from, stretch->to);
}

bool write_stretches(Run *run, const Fitting *fitting)
{
    bool writes = wants_layer(run, &STRETCHES_LAYER);
    size_t doubtful = 0, bridged = 0, warnings = run->context.warnings.count;
    TRY(!writes || begin_layer(run, &STRETCHES_LAYER, 0));
    json_open(&run->figures, "stretches", '[');
    for (const TrackFit *fit = fitting->tracks;
         fit < fitting->tracks + fitting->survey.tracks.count; fit++)
        for (size_t i = 0; i < fit->stretches.count; i++) {
            const Stretch *stretch = &fit->stretches.items[i];
            const Alignment *alignment = &fit->parts.items[stretch->part].line.alignment;
            TRY(!writes || write_stretch(run, alignment, stretch));
            bridged += stretch->kind == STRETCH_BRIDGED_GAP;
            if (stretch->kind != STRETCH_BRIDGED_GAP && doubtful++ < LISTED_STRETCHES)
                warn_of_stretch(run, alignment, stretch);
            json_open(&run->figures, NULL, '{');
            json_string(&run->figures, "kind", STRETCH_KIND_NAMES[stretch->kind]);
            json_string(&run->figures, "track", alignment->name);
            json_number(&run->figures, "from", stretch->from);
            json_number(&run->figures, "to", stretch->to);
            json_close(&run->figures, '}');
        }
    json_close(&run->figures, ']');
    if (doubtful > LISTED_STRETCHES)
        warn(&run->context, "%zu more doubtful stretches are in the layer stretches",
             doubtful - LISTED_STRETCHES);
    cover_warnings(run, warnings);
    say(run, "Doubtful stretches: %zu. Gaps bridged by the geometry on both sides: %zu.", doubtful,
        bridged);
    return true;
}

#include "algorithms/fitting.h"

#include "algorithms/alignment_layers.h"
#include "algorithms/reporting.h"
#include "algorithms/slew_layer.h"

#define LISTED_STRETCHES 8
#define DEFAULT_MAX_GAP 350
#define GROSS_WANDER 0.25 /* m; no track that trains run on is this far from its geometry */

static const char *const FITTED_SHAPES[] = {"clothoid", "bloss", "cosine", "sine",
                                            "helmert",  "cubic", "auto",   NULL};

const Option FITTED_SHAPE = {
    "shape",
    "Transition shape",
    OPTION_CHOICE,
    .help = "The shape of the transitions; `auto` picks the one that the points support.",
    .fallback = "clothoid",
    .choices = FITTED_SHAPES};
const Option TOLERANCE = {"tolerance",
                          "Tolerance",
                          OPTION_REAL,
                          .help = "Departures from the line that count as slews and not as "
                                  "geometry. By default it follows from the survey's own error; "
                                  "less gives a closer line and more a simpler one.",
                          .unit = "m",
                          .least = 0.0001,
                          .most = 20};
const Option MAX_GAP = {"max-gap",
                        "Longest gap always bridged",
                        OPTION_REAL,
                        .help = "A longer gap is bridged only where the geometry on both sides "
                                "determines it; otherwise another alignment starts after it.",
                        .unit = "m",
                        .least = 0,
                        .most = 100000,
                        .fallback = "350",
                        .advanced = true};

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

static bool fit_one(Context *context, size_t index, void *data)
{
    Fitting *fitting = data;
    return fit_track(context, &fitting->survey.tracks.items[index], &fitting->options,
                     &fitting->tracks[index]);
}

static void warn_if_loose(Run *run, const Line *line)
{
    if (line->noise.wander > GROSS_WANDER && !option_given(run, &TOLERANCE))
        warn(&run->context,
             "from km %s the points wander by about %.1f m around the alignment, so its elements "
             "are only a sketch; check the survey with prepare, or give a --tolerance",
             kilometrage(alignment_start(&line->alignment)).text, line->noise.wander);
}

bool fit_survey(Run *run, Fitting *fitting)
{
    Pool *pool = &run->context.pool;
    double shape = fmax(option_number(run, &FITTED_SHAPE), 0), gap = option_number(run, &MAX_GAP),
           start = option_number(run, &START_STATION);
    bool automatic = shape == SHAPE_CUBIC + 1, *done = NULL;
    fitting->options = (FitOptions){automatic ? SHAPE_CLOTHOID : (Shape)shape, automatic,
                                    option_number(run, &TOLERANCE),
                                    isnan(gap) ? DEFAULT_MAX_GAP : gap, isnan(start) ? 0 : start};
    fitting->tracks = POOL_NEW(pool, TrackFit, fitting->survey.tracks.count);
    if (!fitting->tracks)
        return FAIL_MEMORY(&run->context);
    TRY(for_each_track(run, &fitting->survey, fit_one, fitting, &done));
    for (size_t i = 0; i < fitting->survey.tracks.count; i++) {
        Track *track = &fitting->survey.tracks.items[i];
        TrackFit *fit = &fitting->tracks[i];
        if (!done[i]) {
            *fit = (TrackFit){0};
            set_aside(track, (Section){0, track->count}, POINT_UNUSED);
        }
        for (size_t j = 0; j < fit->parts.count; j++) {
            warn_if_loose(run, &fit->parts.items[j].line);
            fit->parts.items[j].line.alignment.name =
                fit->parts.count == 1 ? track->name
                                      : format_new(pool, "%s%s%zu", track->name ? track->name : "",
                                                   track->name ? "/" : "", j + 1);
        }
    }
    return true;
}

bool fitted_alignments(Run *run, const Fitting *fitting, Alignments *alignments)
{
    *alignments = (Alignments){0};
    for (const TrackFit *fit = fitting->tracks;
         fit < fitting->tracks + fitting->survey.tracks.count; fit++)
        for (size_t i = 0; i < fit->parts.count; i++)
            if (!LIST_PUSH(&run->context.pool, *alignments, fit->parts.items[i].line.alignment))
                return FAIL_MEMORY(&run->context);
    return true;
}

bool write_fitted_slews(Run *run, const Fitting *fitting)
{
    Slews slews;
    TRY(slews_begin(run, &fitting->survey, fitting->survey.count, &slews));
    for (size_t t = 0; t < fitting->survey.tracks.count; t++) {
        const Track *track = &fitting->survey.tracks.items[t];
        const TrackFit *fit = &fitting->tracks[t];
        for (size_t i = 0, part = 0; i < track->count; i++) {
            while (part < fit->parts.count && i >= fit->parts.items[part].section.end)
                part++;
            bool on_line = part < fit->parts.count && i >= fit->parts.items[part].section.first;
            if (track->points[i].record != NO_RECORD)
                TRY(slews_add(&slews, track->name,
                              on_line ? &fit->parts.items[part].line.alignment : NULL,
                              &track->points[i], on_line ? fit->feet[i] : (Foot){0, 0, 0}));
        }
    }
    slews_end(&slews);
    return true;
}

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

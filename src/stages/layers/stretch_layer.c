/* The layer stretches, and the warnings that go with it. */
#include "engine/output.h"
#include "engine/reporting.h"
#include "fit/uncovered.h"
#include "stages/fit/fit_stage.h"
#include "stages/layers/alignment_layers.h"
#include "survey/gaps.h"

#define LISTED_STRETCHES 8 /* as warnings; the layer has all */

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
        KILOMETRAGE_FIELD,
        {0}}};

static double stretch_length(const Stretch *stretch)
{
    return stretch->kind == STRETCH_NOT_FITTED ? vec_distance(stretch->ends[0], stretch->ends[1])
                                               : stretch->to - stretch->from;
}

/* What the rows of all tracks share. */
typedef struct {
    Run *run;
    bool writes;
    size_t doubtful, bridged;
    Outline outline;
    const Alignments *lines; /* that the stations are told along; NULL for the fit's own */
} Listing;

/* Where the user is told that a stretch is. */
typedef struct {
    const Alignment *line; /* NULL for a track that has none */
    const char *name;
    double from, to;
} Whereabouts;

static size_t rejected_in(const Stretch *stretch)
{
    return stretch->points.end - stretch->points.first;
}

static Whereabouts whereabouts_of(const Listing *listing, const Track *track,
                                  const Alignment *fitted, const Stretch *stretch)
{
    Whereabouts where = {.line = fitted,
                         .name = fitted ? fitted->name : track->name,
                         .from = stretch->from,
                         .to = stretch->to};
    if (!listing->lines || !fitted)
        return where;
    Foot foot;
    where.line =
        nearest_alignment(listing->lines, stretch->ends[isnan(stretch->from) ? 1 : 0], &foot);
    where.name = where.line->name;
    double from = isnan(stretch->from) ? NAN : foot.station;
    /* A stretch without an alignment ends on the next line. */
    Foot last;
    (void)nearest_alignment(listing->lines, stretch->ends[1], &last);
    if (stretch->kind != STRETCH_NOT_FITTED)
        last = alignment_project(where.line, stretch->ends[1]);
    double to = isnan(stretch->to) ? NAN : last.station;
    double heading = alignment_pose(fitted, isnan(from) ? stretch->to : stretch->from).heading;
    bool is_reversed = cos(alignment_pose(where.line, foot.station).heading - heading) < 0;
    where.from = is_reversed ? to : from;
    where.to = is_reversed ? from : to;
    return where;
}

static const char *place_of(Pool *pool, Whereabouts where)
{
    const char *track = where.name ? format_new(pool, "track %s, ", where.name) : "";
    if (isnan(where.from) && isnan(where.to))
        return format_new(pool, "%sfrom end to end", track);
    if (isnan(where.from))
        return format_new(pool, "%sbefore km %s", track, kilometrage_on(where.line, where.to).text);
    if (isnan(where.to))
        return format_new(pool, "%safter km %s", track,
                          kilometrage_on(where.line, where.from).text);
    return format_new(pool, "%skm %s to %s", track, kilometrage_on(where.line, where.from).text,
                      kilometrage_on(where.line, where.to).text);
}

static void warn_of_stretch(Context *context, Whereabouts whereabouts, const Stretch *stretch)
{
    const char *where = place_of(&context->pool, whereabouts);
    size_t rejected = rejected_in(stretch);
    double length = stretch_length(stretch);
    const char *points =
        format_new(&context->pool, "%zu point%s", rejected, rejected == 1 ? " is" : "s are");
    const char *not_used = rejected ? format_new(&context->pool, "; %s not used", points) : "";
    if (stretch->kind == STRETCH_BRIDGED_GAP)
        warn(context,
             "%s: %s not used, so these %.0f m rest only on the track on both sides; see their "
             "status and slews",
             where, points, length);
    else if (stretch->is_swerve)
        warn(context,
             "%s: the alignment bends one way and back for a few points, as it would if two in a "
             "row were wrong; check them, or survey more between them",
             where);
    else if (stretch->lacks_points && stretch->kind == STRETCH_POOR_FIT)
        warn(context,
             "%s: the points stray up to %.0f mm from the alignment, and are too few to tell "
             "whether they or the alignment are wrong; check them, or survey more",
             where, 1000 * stretch->error);
    else if (stretch->lacks_points)
        warn(context,
             "%s: this end of the alignment follows one point, which no other checks%s; check "
             "that point, or survey one more beyond it",
             where, not_used);
    else if (stretch->kind == STRETCH_UNSURE_GAP)
        warn(context,
             "%s: a gap of %.0f m is bridged, but other layouts would fit it as well%s; survey it "
             "before relying on it",
             where, length, not_used);
    else if (stretch->kind == STRETCH_POOR_FIT)
        warn(context,
             "%s: the points stray up to %.0f mm from the alignment, far more than elsewhere; "
             "check the survey or the track there",
             where, 1000 * stretch->error);
    else if (isnan(stretch->from) && isnan(stretch->to))
        warn(context, "%s: no alignment%s", where, not_used);
    else if (isnan(stretch->from) || isnan(stretch->to))
        warn(context, "%s: %s not used, so the alignment stops %.0f m short of the survey's end",
             where, points, length);
    else
        warn(context,
             "%s: no alignment, as the points do not determine one across this gap or jump%s; "
             "another starts after it",
             where, not_used);
}

static bool write_stretch(Listing *listing, const Track *track, const Alignment *alignment,
                          const Stretch *stretch, Whereabouts where)
{
    Run *run = listing->run;
    NumberText mark = isnan(where.from) ? (NumberText){""} : kilometrage_on(where.line, where.from);
    put_text(run, STRETCH_KIND_NAMES[stretch->kind]);
    put_number(run, where.from);
    put_number(run, stretch_length(stretch));
    put_number(run, stretch->error);
    put_number(run, (double)rejected_in(stretch));
    put_text(run, where.name);
    put_text(run, *mark.text ? mark.text : NULL);
    if (stretch->kind != STRETCH_NOT_FITTED)
        return end_stretch(run, alignment, stretch->from, stretch->to);
    Outline *outline = &listing->outline;
    if (!outline_uncovered(&run->context.pool, track, stretch, outline))
        return FAIL_MEMORY(&run->context);
    return end_row(run, (Geometry){.points = outline->items, .count = outline->count});
}

/* `alignment` is NULL for a track that has none. */
static bool list_stretch(Listing *listing, const Track *track, const Alignment *alignment,
                         const Stretch *stretch)
{
    Run *run = listing->run;
    Whereabouts where = whereabouts_of(listing, track, alignment, stretch);
    TRY(!listing->writes || write_stretch(listing, track, alignment, stretch, where));
    if (stretch->kind == STRETCH_BRIDGED_GAP &&
        !is_long_loss(rejected_in(stretch), stretch_length(stretch)))
        listing->bridged++;
    else if (listing->doubtful++ < LISTED_STRETCHES)
        warn_of_stretch(&run->context, where, stretch);
    json_open(&run->figures, NULL, '{');
    json_string(&run->figures, "kind", STRETCH_KIND_NAMES[stretch->kind]);
    json_string(&run->figures, "track", where.name);
    json_number(&run->figures, "from", where.from);
    json_number(&run->figures, "to", where.to);
    json_close(&run->figures, '}');
    return true;
}

static bool list_track(Listing *listing, const Track *track, const TrackFit *fit)
{
    Stretch whole;
    if (fit->parts.count == 0)
        return !find_uncovered(track, fit, 0, &whole) || list_stretch(listing, track, NULL, &whole);
    for (size_t i = 0; i < fit->stretches.count; i++) {
        const Stretch *stretch = &fit->stretches.items[i];
        TRY(list_stretch(listing, track, &fit->parts.items[stretch->part].line.alignment, stretch));
    }
    return true;
}

bool write_stretches_along(Run *run, const SurveyFit *fitting, const Alignments *lines)
{
    Listing listing = {.run = run, .lines = lines, .writes = wants_layer(run, &STRETCHES_LAYER)};
    size_t warnings = run->context.warnings.count;
    TRY(!listing.writes || begin_layer(run, &STRETCHES_LAYER, 0));
    json_open(&run->figures, "stretches", '[');
    for (size_t i = 0; i < fitting->survey.tracks.count; i++)
        TRY(list_track(&listing, &fitting->survey.tracks.items[i], &fitting->tracks[i]));
    json_close(&run->figures, ']');
    if (listing.doubtful > LISTED_STRETCHES)
        warn(&run->context, "%zu more doubtful stretches are in the layer stretches",
             listing.doubtful - LISTED_STRETCHES);
    cover_warnings(run, warnings);
    say(run, "Doubtful stretches: %zu. Gaps bridged by the geometry on both sides: %zu.",
        listing.doubtful, listing.bridged);
    return true;
}

bool write_stretches(Run *run, const SurveyFit *fitting)
{
    return write_stretches_along(run, fitting, NULL);
}

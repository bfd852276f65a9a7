/* Hints are placed on the fit that has none, which is the one that the user looked at. The survey
 * is then fitted again. */
#include "stages/fit/hint_stage.h"

#include "base/number.h"
#include "stages/fit/hint_places.h"

#include <stdlib.h>
#include <string.h>

#define LISTED_HINTS 20                 /* about a screen of the summary */
#define LEAST_SPAN 4.0                  /* m; a shorter hint is one at a point */
#define SPAN_SLACK (HOLD_CLEARANCE + 1) /* m, by which an element may fall short of its hint */
#define PLAIN_TURN 1e-4                 /* rad; less does not tell a curve's hand */
#define COSTLY_RATIO 2.0 /* of the slews with the hint to those without, that gets a warning */
#define COSTLY_SLEW 0.02 /* m; less is within any track's tolerance */

const Option HINTS = {
    "hints", "Hints", OPTION_LAYER,
    .help = "Points, lines or polygons, or rows with station_from and station_to or with "
            "point_from and point_to, whose column hint says straight, arc, a radius such as "
            "R 1250, or ignore. The rest is fitted around them."};

/* What became of a hint. */
typedef struct {
    const Hint *hint;
    size_t ignored; /* points */
    /* Of a straight or an arc, on the fit without it. */
    size_t track;
    double from, to, slew;
    PlacedHint placed;
} Reading;

typedef struct {
    Run *run;
    SurveyFit *fitting;
    const char *path;
    Hints hints;
    Reading *readings; /* by hint */
    bool *ignored;     /* by record */
    PlacedHints placed;
} Hinting;

static bool fail_at(const Hinting *job, const Hint *hint)
{
    return FAIL_WITHIN(&job->run->context, "%s: %s", job->path, hint->label);
}

static bool copy_tracks(Pool *pool, const Track *from, size_t count, Track *to)
{
    for (size_t i = 0; i < count; i++) {
        TrackPoint *points = POOL_NEW(pool, TrackPoint, from[i].count);
        TRY(points);
        memcpy(points, from[i].points, from[i].count * sizeof *points);
        to[i] = from[i];
        to[i].points = points;
    }
    return true;
}

static bool fit_without_ignored(const Hinting *job)
{
    Survey *survey = &job->fitting->survey;
    for (Track *track = survey->tracks.items; track < survey->tracks.items + survey->tracks.count;
         track++)
        for (TrackPoint *point = track->points; point < track->points + track->count; point++)
            if (point->record != NO_RECORD && job->ignored[point->record])
                point->status = POINT_IGNORED;
    return fit_survey_around(job->run, job->fitting, job->placed);
}

static double largest_slew(const SurveyFit *fitting, HintSpan span)
{
    const Track *track = &fitting->survey.tracks.items[span.track];
    const Foot *feet = fitting->tracks[span.track].feet;
    double largest = 0;
    for (size_t i = span.part->section.first; i < span.part->section.end; i++)
        if (track->points[i].status == POINT_USED && track->points[i].record != NO_RECORD &&
            feet[i].station >= span.from && feet[i].station <= span.to)
            largest = greater(largest, fabs(feet[i].offset));
    return largest;
}

static bool ignore_span(const Hinting *job, HintSpan span, Reading *reading)
{
    const Track *track = &job->fitting->survey.tracks.items[span.track];
    const Foot *feet = job->fitting->tracks[span.track].feet;
    const Alignment *alignment = &span.part->line.alignment;
    for (size_t i = span.part->section.first; i < span.part->section.end; i++) {
        double station =
            clamp(feet[i].station, alignment_start(alignment), alignment_end(alignment));
        if (track->points[i].record != NO_RECORD && station >= span.from && station <= span.to) {
            job->ignored[track->points[i].record] = true;
            reading->ignored++;
        }
    }
    return reading->ignored > 0 ||
           FAIL(&job->run->context, "no surveyed point is there; give a stretch that holds some");
}

static const Element *element_under(HintSpan span)
{
    const Alignment *alignment = &span.part->line.alignment;
    return &alignment->elements[alignment_piece(alignment, (span.from + span.to) / 2)->element];
}

/* A hint at one place is about the element there. Its ends are left free to move. */
static bool widen_to_element(Context *context, HintSpan *span)
{
    const Element *element = element_under(*span);
    if (element_type(element) == ELEMENT_TRANSITION)
        return FAIL(
            context,
            "km %s is on a transition; move the hint to a straight or an arc, or give it a stretch",
            chainage_text(span->from).text);
    double middle = element->station + element->length / 2;
    double reach = greater(element->length / 4, LEAST_SPAN / 2);
    span->from = middle - reach;
    span->to = middle + reach;
    return true;
}

static bool read_span(const Hinting *job, HintSpan span, Reading *reading)
{
    Context *context = &job->run->context;
    const Hint *hint = reading->hint;
    TRY(span.to - span.from >= LEAST_SPAN || widen_to_element(context, &span));
    Pose from = alignment_pose(&span.part->line.alignment, span.from);
    Pose to = alignment_pose(&span.part->line.alignment, span.to);
    double turn = to.heading - from.heading;
    if (hint->radius < 0 && turn > PLAIN_TURN)
        return FAIL(
            context,
            "a negative radius is to the right, but the track turns left there; drop the sign");
    reading->track = span.track;
    reading->from = span.from;
    reading->to = span.to;
    reading->slew = largest_slew(job->fitting, span);
    reading->placed =
        (PlacedHint){.track = job->fitting->survey.tracks.items[span.track].name,
                     .ends = {from.point, to.point},
                     .straight = hint->kind == HINT_STRAIGHT,
                     .curvature = turn < -PLAIN_TURN ? -1 / fabs(hint->radius) : 1 / hint->radius};
    return true;
}

static int by_place(const void *a, const void *b)
{
    const Reading *x = *(const Reading *const *)a, *y = *(const Reading *const *)b;
    if (x->track != y->track)
        return x->track < y->track ? -1 : 1;
    return x->from != y->from ? (x->from > y->from) - (x->from < y->from) : (x > y) - (x < y);
}

static bool place_in_order(Hinting *job)
{
    Context *context = &job->run->context;
    const Reading **order = POOL_NEW(&context->pool, const Reading *, job->hints.count);
    size_t count = 0;
    if (!order)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < job->hints.count; i++)
        if (job->hints.items[i].kind != HINT_IGNORE)
            order[count++] = &job->readings[i];
    qsort(order, count, sizeof *order, by_place);
    for (size_t i = 0; i < count; i++) {
        const Reading *one = order[i], *last = order[i - (i > 0)];
        if (i > 0 && last->track == one->track && one->from < last->to - 1)
            return FAIL(context, "%s: %s and %s overlap from km %s; shorten one, or make them one",
                        job->path, last->hint->label, one->hint->label,
                        chainage_text(one->from).text);
        if (!LIST_PUSH(&context->pool, job->placed, one->placed))
            return FAIL_MEMORY(context);
    }
    return true;
}

/* What the first fit has to say is said again by the second, if it still holds. */
static bool place_on_first_fit(Hinting *job)
{
    Context *context = &job->run->context;
    Survey *survey = &job->fitting->survey;
    size_t warnings = context->warnings.count, notes = context->notes.count;
    Track *unfitted = POOL_NEW(&context->pool, Track, survey->tracks.count);
    if (!unfitted ||
        !copy_tracks(&context->pool, survey->tracks.items, survey->tracks.count, unfitted))
        return FAIL_MEMORY(context);
    TRY(fit_without_ignored(job));
    context->warnings.count = warnings;
    context->notes.count = notes;
    for (Reading *reading = job->readings; reading < job->readings + job->hints.count; reading++) {
        HintSpan span = {0};
        if (picks_points(reading->hint))
            continue;
        bool done = locate_hint(context, job->fitting, reading->hint, &span) &&
                    (reading->hint->kind == HINT_IGNORE ? ignore_span(job, span, reading)
                                                        : read_span(job, span, reading));
        TRY(done || fail_at(job, reading->hint));
    }
    memcpy(survey->tracks.items, unfitted, survey->tracks.count * sizeof *unfitted);
    return place_in_order(job);
}

static bool meets(const Element *element, HintSpan span, const PlacedHint *placed)
{
    return element_type(element) == (placed->straight ? ELEMENT_STRAIGHT : ELEMENT_ARC) &&
           (isnan(placed->curvature) || element->curvature[0] == placed->curvature) &&
           element->station < span.from + SPAN_SLACK &&
           element->station + element->length > span.to - SPAN_SLACK;
}

static bool check_and_echo(const Hinting *job, const Reading *reading, bool listed)
{
    Context *context = &job->run->context;
    const char *label = reading->hint->label;
    if (reading->hint->kind == HINT_IGNORE) {
        if (listed)
            note(context, "Hint in %s: ignored %zu point%s.", label, reading->ignored,
                 plural(reading->ignored));
        return true;
    }
    HintSpan span = span_between(job->fitting, reading->track, reading->placed.ends);
    if (!span.part || !meets(element_under(span), span, &reading->placed))
        return FAIL(context,
                    "no alignment that meets it was found from km %s to %s; shorten it, or check "
                    "it against the hints beside it",
                    chainage_text(reading->from).text, chainage_text(reading->to).text);
    const Element *element = element_under(span);
    const char *name = span.part->line.alignment.name;
    double slew = largest_slew(job->fitting, span);
    if (listed)
        note(context, "Hint in %s: %skm %s to %s lies on %s, with slews of up to %.0f mm.", label,
             name ? format_new(&context->pool, "track %s, ", name) : "",
             chainage_text(span.from).text, chainage_text(span.to).text,
             reading->placed.straight
                 ? "one straight"
                 : format_new(&context->pool, "one arc of R %s to the %s",
                              short_number(1 / fabs(element->curvature[0]), 1).text,
                              element->curvature[0] > 0 ? "left" : "right"),
             1000 * slew);
    if (slew > greater(COSTLY_RATIO * reading->slew, COSTLY_SLEW))
        warn(context,
             "%s: %s: the points disagree with this hint, as their slews grow from %.0f to %.0f mm",
             job->path, label, 1000 * reading->slew, 1000 * slew);
    return true;
}

static bool follow_hints(Hinting *job)
{
    Context *context = &job->run->context;
    bool needs_fit = false;
    for (size_t i = 0; i < job->hints.count; i++) {
        const Hint *hint = &job->hints.items[i];
        job->readings[i].hint = hint;
        needs_fit |= !picks_points(hint);
        if (picks_points(hint) && !pick_points(context, &job->fitting->survey, hint, job->ignored,
                                               &job->readings[i].ignored))
            return fail_at(job, hint);
    }
    double from = context->stage_from, to = context->stage_to,
           middle = needs_fit ? (from + to) / 2 : from;
    begin_stage(context, from, middle);
    TRY(!needs_fit || place_on_first_fit(job));
    begin_stage(context, middle, to);
    TRY(fit_without_ignored(job));
    for (size_t i = 0; i < job->hints.count; i++)
        TRY(check_and_echo(job, &job->readings[i], i < LISTED_HINTS) ||
            fail_at(job, &job->hints.items[i]));
    if (job->hints.count > LISTED_HINTS)
        note(context, "%zu more hints are met.", job->hints.count - LISTED_HINTS);
    json_count(&job->run->figures, "hints", job->hints.count);
    return true;
}

bool fit_with_hints(Run *run, SurveyFit *fitting)
{
    Context *context = &run->context;
    Hinting job = {.run = run, .fitting = fitting, .path = option_text(run, &HINTS)};
    if (job.path)
        TRY(read_hints(context, job.path, run->crs, &job.hints));
    if (job.path && job.hints.count == 0)
        warn(context, "%s holds no hints", job.path);
    if (job.hints.count == 0)
        return fit_survey(run, fitting);
    job.readings = POOL_NEW(&context->pool, Reading, job.hints.count);
    job.ignored = POOL_NEW(&context->pool, bool, fitting->survey.count);
    return job.readings && job.ignored ? follow_hints(&job) : FAIL_MEMORY(context);
}

#include "fit/track_fit.h"

#include "fit/part_fit.h"
#include "fit/receiver_drift.h"
#include "fit/stretches.h"
#include "survey/gaps.h"

/* Fewer or shorter, and a part that is not the whole track may be a run of false fixes. */
#define LEAST_PART_POINTS 12
#define LEAST_PART_LENGTH 40.0 /* m */
#define AMPLE_POINTS 100       /* so many show their own error, however many were lost */
#define MAX_REFITS 2           /* each costs as much as the fit */
#define JOIN_REACH 2000.0      /* m of track on either side that judge a long gap */

typedef struct {
    Context *context;
    Track *track;
    const FitOptions *options;
    TrackFit *fit;
} Job;

static Track slice(const Track *track, Section section)
{
    return (Track){track->name, track->points + section.first, section.end - section.first};
}

/* The first used point after a gap that is too long to bridge unseen, or the section's end.
 * `before` is set to the last used point before it. */
static size_t next_gap(const Job *job, Section section, size_t *before)
{
    const Track *track = job->track;
    *before = next_used(track, section.first);
    for (size_t i = *before; i < section.end; *before = i, i = next_used(track, i + 1))
        if (vec_distance(track->points[i].at, track->points[*before].at) > job->options->max_gap &&
            is_gap(track, job->fit->cleaned.stride, *before, i))
            return i;
    return section.end;
}

static bool is_substantial(const Track *track, Section section)
{
    size_t first = next_used(track, section.first);
    /* Where no fix was lost, a few points are a sparse survey. */
    size_t used = count_used(track, section);
    Section around = {.first = section.first - (section.first > 0),
                      .end = section.end + (section.end < track->count)};
    bool is_sound = count_used(track, around) == around.end - around.first;
    if (used < (is_sound ? MIN_TRACK_PLACES : LEAST_PART_POINTS))
        return false;
    /* A few fixes among more lost ones, as in a tunnel, are seldom true. */
    if (used < AMPLE_POINTS && 2 * used < section.end - section.first)
        return false;
    for (size_t i = first; i < section.end; i = next_used(track, i + 1))
        if (vec_distance(track->points[i].at, track->points[first].at) >= LEAST_PART_LENGTH)
            return true;
    return false;
}

/* The points of `section` within reach of the gap between two used points. */
static Section around_gap(const Track *track, Section section, size_t before, size_t after)
{
    Section near = {before, after + 1};
    const TrackPoint *points = track->points;
    for (size_t i = before; i-- > section.first;)
        if (points[i].status == POINT_USED) {
            if (vec_distance(points[i].at, points[before].at) > JOIN_REACH)
                break;
            near.first = i;
        }
    for (size_t i = after;
         i < section.end && vec_distance(points[i].at, points[after].at) <= JOIN_REACH;
         i = next_used(track, i + 1))
        near.end = i + 1;
    return near;
}

/* Fits a copy of the points around a long gap to see whether its two sides determine it. */
static bool can_bridge(const Job *job, Section section, size_t before, size_t after, bool *bridge)
{
    Section near = around_gap(job->track, section, before, after);
    Context trial = {0};
    Track copy = slice(job->track, near);
    copy.points = POOL_NEW(&trial.pool, TrackPoint, copy.count);
    Foot *feet = POOL_NEW(&trial.pool, Foot, copy.count);
    PartFit line;
    *bridge = false;
    if (copy.points && feet) {
        for (size_t i = 0; i < copy.count; i++)
            copy.points[i] = job->track->points[near.first + i];
        if (fit_part(&trial, &trial.pool, &copy, &job->fit->cleaned, job->options, feet, &line)) {
            size_t a = before - near.first, b = after - near.first;
            *bridge =
                copy.points[a].status == POINT_USED && copy.points[b].status == POINT_USED &&
                gap_is_determined(&line, gap_evidence(&line, feet[a].station, feet[b].station));
        }
    }
    bool starved = trial.pool.failed || trial.status == TA_ERROR_MEMORY;
    pool_free(&trial.pool);
    return starved ? FAIL_MEMORY(job->context) : keep_going(job->context, 0);
}

/* Parts a section at the long gaps that cannot be bridged. */
static bool split_at_gaps(const Job *job, Section section, Sections *runs)
{
    const Track *track = job->track;
    size_t first = next_used(track, section.first), before = 0, last = 0;
    for (size_t after = first; after < section.end;) {
        size_t previous = after;
        after = next_gap(job, (Section){previous, section.end}, &before);
        bool bridge = false;
        if (after < section.end) {
            Section both = {first, next_gap(job, (Section){after, section.end}, &last)};
            if (is_substantial(track, (Section){previous, after}) &&
                is_substantial(track, (Section){after, both.end}))
                TRY(can_bridge(job, both, before, after, &bridge));
        }
        if (bridge)
            continue;
        if (!LIST_PUSH(&job->context->pool, *runs, ((Section){first, before + 1})))
            return FAIL_MEMORY(job->context);
        first = after;
    }
    return true;
}

void part_restation(TrackPart *part, Foot *feet, double shift)
{
    PartFit *line = &part->line;
    for (size_t i = 0; i < line->plan.levels.count; i++) {
        line->plan.levels.items[i].start += shift;
        line->plan.levels.items[i].end += shift;
    }
    alignment_restation(&line->alignment, shift);
    for (size_t i = 0; i < line->samples.list.count; i++)
        line->samples.list.items[i].station += shift;
    for (size_t i = part->section.first; i < part->section.end; i++)
        feet[i].station += shift;
}

static bool add_part(const Job *job, Section section, bool alone)
{
    Context *context = job->context;
    TrackFit *fit = job->fit;
    TrackPart part = {.section = section};
    Track points = slice(job->track, section);
    if (!fit_part(context, &context->pool, &points, &fit->cleaned, job->options,
                  &fit->feet[section.first], &part.line)) {
        TRY(!alone && context->status == TA_ERROR_INPUT);
        context->status = TA_OK;
        context->error[0] = '\0';
        set_aside(job->track, section, POINT_UNUSED);
        return true;
    }
    double start = job->options->start_station;
    if (fit->parts.count > 0) {
        const Alignment *last = &fit->parts.items[fit->parts.count - 1].line.alignment;
        start =
            alignment_end(last) + vec_distance(element_end(&last->elements[last->count - 1]).point,
                                               part.line.plan.origin.point);
    }
    part_restation(&part, fit->feet, start);
    return LIST_PUSH(&context->pool, fit->parts, part) || FAIL_MEMORY(context);
}

/* How many points from a used one outwards lie near it, spikes among them included. */
static size_t count_near(const Track *track, size_t from, int way, double reach)
{
    size_t count = 0;
    for (size_t step = 1;
         step <= count + 3 && (way > 0 ? from + step < track->count : step <= from); step++)
        if (vec_distance(track->points[way > 0 ? from + step : from - step].at,
                         track->points[from].at) <= reach)
            count = step;
    return count;
}

/* Rejected points at an end of the track get a second look once there is a line. */
static void widen_to_ends(const Track *track, double reach, Sections *runs)
{
    Section *first = &runs->items[0], *last = &runs->items[runs->count - 1];
    first->first -= count_near(track, first->first, -1, reach);
    last->end += count_near(track, last->end - 1, 1, reach);
}

/* The bulk of a survey is fitted however short it is, as when a blunder lies far from a small job.
 */
static bool holds_most(const Track *track, Section run, size_t used)
{
    size_t count = count_used(track, run);
    return count >= MIN_TRACK_PLACES && 2 * count > used;
}

static bool fit_parts(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    *fit = (TrackFit){0};
    Job job = {context, track, options, fit};
    TRY(clean_track(context, track, &fit->cleaned));
    Sections runs = {0};
    for (size_t i = 0; i < fit->cleaned.sections.count; i++)
        TRY(split_at_gaps(&job, fit->cleaned.sections.items[i], &runs));
    fit->feet = POOL_NEW(&context->pool, Foot, track->count);
    if (!fit->feet)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < track->count; i++)
        fit->feet[i] = (Foot){NAN, NAN, 0};
    if (runs.count > 0)
        widen_to_ends(track, fit->cleaned.gap_length, &runs);

    size_t used = count_used(track, (Section){0, track->count});
    double from = context->stage_from,
           per_point = (context->stage_to - from) / (double)track->count;
    for (size_t i = 0; i < runs.count; i++) {
        Section run = runs.items[i];
        begin_stage(context, from + per_point * (double)run.first,
                    from + per_point * (double)run.end);
        if (runs.count == 1 || is_substantial(track, run) || holds_most(track, run, used))
            TRY(add_part(&job, run, runs.count == 1));
        else
            set_aside(track, run, POINT_UNUSED);
    }
    if (fit->parts.count == 0)
        return FAIL(
            context,
            "the points form no stretch of track long enough to fit: jumps and gaps "
            "leave no run of %d points over %.0f m. Raise --max-gap if the survey is that sparse",
            LEAST_PART_POINTS, LEAST_PART_LENGTH);
    return true;
}

bool fit_track(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    double from = context->stage_from, to = context->stage_to;
    for (int refits = 0;; refits++) {
        TRY(fit_parts(context, track, options, fit));
        bool changed = false;
        for (size_t i = 0; i < fit->parts.count && refits < MAX_REFITS; i++) {
            const TrackPart *part = &fit->parts.items[i];
            changed |= set_aside_kinks(&part->line, fit->feet, track, part->section);
        }
        if (!changed)
            return find_stretches(context, track, fit);
        pool_release(&context->pool, fit->feet);
        begin_stage(context, from, to);
    }
}

#include "fit/drawn_fit.h"

#include "fit/drawn_error.h"
#include "fit/stretches.h"
#include "survey/filling.h"

#include <string.h>

#define DRAWN_SHARE 0.15    /* of the length in long straights; a log has less in its gaps */
#define STUB_LENGTH 2.0     /* m; a shorter line shows no curve, and is too short for a search */
#define LEAST_LENGTH 0.001  /* m */
#define LOOSE_GAP 20.0      /* m between lines that do not meet, as between surveyed points */
#define TROUBLED_SHARE 0.02 /* of the vertices; cleaning rejects far fewer of a sound line */

static void drop_filling(Track *track)
{
    size_t kept = 0;
    for (size_t i = 0; i < track->count; i++)
        if (!is_filled(track, i))
            track->points[kept++] = track->points[i];
    track->count = kept;
}

/* Whether cleaning finds the spikes, bursts or jumps of a receiver. */
static bool shows_trouble(Context *context, const Track *track, bool *troubled)
{
    Context trial = {.parent = context, .quiet = context->quiet};
    Track copy = *track;
    Cleaned cleaned;
    copy.points = POOL_NEW(&trial.pool, TrackPoint, track->count);
    if (!copy.points)
        return FAIL_MEMORY(context);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    *troubled = clean_track(&trial, &copy, &cleaned) &&
                (double)count_used(&copy, (Section){0, copy.count}) <
                    (1 - TROUBLED_SHARE) * (double)copy.count;
    return end_trial(&trial);
}

/* A receiver's log that was saved as a line is a survey like any other. */
static bool is_log(Context *context, const Track *track, bool *log)
{
    double straights = long_straight_share(track);
    *log = looks_logged(track) && straights < DRAWN_SHARE;
    return !*log || straights == 0 || shows_trouble(context, track, log);
}

static bool is_stub(const Track *track)
{
    for (size_t i = 1; i < track->count; i++)
        if (vec_distance(track->points[i].at, track->points[0].at) > STUB_LENGTH)
            return false;
    return true;
}

/* The straight between a stub's ends. */
static bool join_ends(Context *context, const Track *track, Foot *feet, Line *line)
{
    Pool *pool = &context->pool;
    Vec start = track->points[0].at, chord = vec_sub(track->points[track->count - 1].at, start);
    if (vec_length(chord) < LEAST_LENGTH)
        return FAIL(context, "the line has no length");
    *line = (Line){.plan = {.origin = {.point = start, .heading = vec_heading(chord)}},
                   .noise = {.white = USUAL_VERTEX_ERROR},
                   .point_noise = USUAL_VERTEX_ERROR};
    if (!LIST_PUSH(pool, line->plan.levels, ((Level){.end = vec_length(chord), .straight = true})))
        return FAIL_MEMORY(context);
    TRY(plan_to_alignment(context, pool, &line->plan, &line->alignment));
    line->alignment.evidence = POOL_NEW(pool, Evidence, 1);
    if (!line->alignment.evidence)
        return FAIL_MEMORY(context);
    *line->alignment.evidence =
        (Evidence){.station_error = NAN, .length_error = NAN, .radius_error = {NAN, NAN}};
    for (size_t i = 0; i < track->count; i++)
        feet[i] = alignment_project(&line->alignment, track->points[i].at);
    return true;
}

static bool fit_as_drawn(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    double step = usual_step(track);
    if (count_used(track, (Section){0, track->count}) < 2)
        return FAIL(context, "fewer than two of its vertices are left to fit");
    TRY(fill_drawn(context, track));
    *fit = (TrackFit){.cleaned = {.spacing = step, .gap_length = LOOSE_GAP},
                      .feet = POOL_NEW(&context->pool, Foot, track->count)};
    Part part = {.section = {0, track->count}};
    if (!fit->feet)
        return FAIL_MEMORY(context);
    TRY(is_stub(track) ? join_ends(context, track, fit->feet, &part.line)
                       : fit_line(context, &context->pool, track, &fit->cleaned, options, fit->feet,
                                  &part.line));
    if (!LIST_PUSH(&context->pool, fit->parts, part))
        return FAIL_MEMORY(context);
    return find_stretches(context, track, fit);
}

bool fit_drawn(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    bool log = false;
    drop_filling(track);
    TRY(is_log(context, track, &log));
    for (size_t i = 0; log && i < track->count; i++)
        track->points[i].drawn = false;
    return log ? fit_track(context, track, options, fit)
               : fit_as_drawn(context, track, options, fit);
}

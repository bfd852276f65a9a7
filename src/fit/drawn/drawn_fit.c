#include "fit/drawn/drawn_fit.h"

#include "fit/drawn/drawn_error.h"
#include "fit/part_fit.h"
#include "fit/stretches.h"
#include "survey/drawing/drawn_cleaning.h"

#define STUB_LENGTH 2.0    /* m; a shorter line shows no curve, and is too short for a search */
#define LEAST_LENGTH 0.001 /* m; a shorter line has no direction at the precision of a file */

static bool is_stub(const Track *track)
{
    for (size_t i = 1; i < track->count; i++)
        if (vec_distance(track->points[i].at, track->points[0].at) > STUB_LENGTH)
            return false;
    return true;
}

/* The straight between a stub's ends. */
static bool join_ends(Context *context, const Track *track, Foot *feet, PartFit *line)
{
    Pool *pool = &context->pool;
    Vec start = track->points[0].at, chord = vec_sub(track->points[track->count - 1].at, start);
    if (vec_length(chord) < LEAST_LENGTH)
        return FAIL(context, "the line has no length");
    *line = (PartFit){.plan = {.origin = {.point = start, .heading = vec_heading(chord)}},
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

bool fit_drawn(Context *context, Track *track, const FitOptions *options, TrackFit *fit)
{
    TRY(bare_vertices(context, track));
    if (!track->points[0].drawn)
        return fit_track(context, track, options, fit);
    *fit = (TrackFit){0};
    TRY(accept_drawing(context, track, &fit->cleaned));
    TrackPart part = {.section = {0, track->count}};
    fit->feet = POOL_NEW(&context->pool, Foot, track->count);
    if (!fit->feet)
        return FAIL_MEMORY(context);
    TRY(is_stub(track) ? join_ends(context, track, fit->feet, &part.line)
                       : fit_part(context, &context->pool, track, &fit->cleaned, options, fit->feet,
                                  &part.line));
    part_restation(&part, fit->feet, options->start_station);
    if (!LIST_PUSH(&context->pool, fit->parts, part))
        return FAIL_MEMORY(context);
    return find_stretches(context, track, fit);
}

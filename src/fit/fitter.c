#include "fit/fitter.h"

#include "fit/adjust.h"
#include "fit/drawn/drawn_error.h"
#include "fit/plan_samples.h"
#include "fit/residuals.h"

static bool rebuild_alignment(Fitter *fitter)
{
    pool_free(&fitter->alignment_pool);
    return plan_to_alignment(fitter->context, &fitter->alignment_pool, &fitter->line->plan,
                             &fitter->line->alignment);
}

bool fitter_adjust(Fitter *fitter, double precision)
{
    PartFit *line = fitter->line;
    TRY(adjust_plan(fitter->context, &line->samples, &line->places, fitter->search.noise, precision,
                    &line->plan));
    return rebuild_alignment(fitter);
}

bool fitter_set_ends(Fitter *fitter)
{
    double from = INFINITY, to = -INFINITY;
    const Track *track = fitter->track;
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1)) {
        from = lesser(from, fitter->feet[i].station);
        to = greater(to, fitter->feet[i].station);
    }
    plan_set_ends(&fitter->line->plan, &fitter->line->alignment, from, to);
    return rebuild_alignment(fitter);
}

bool fitter_resample(Fitter *fitter)
{
    PartFit *line = fitter->line;
    project_track(fitter->track, fitter->origin, &line->alignment, fitter->feet);
    double start = alignment_start(&line->alignment), end = alignment_end(&line->alignment);
    TRY(fitter_set_ends(fitter));
    /* Beyond the old ends the feet were on a tangent. */
    for (size_t i = 0; i < fitter->track->count; i++)
        if (fitter->feet[i].station < start || fitter->feet[i].station > end)
            fitter->feet[i] = alignment_project_near(
                &line->alignment, vec_sub(fitter->track->points[i].at, fitter->origin),
                fitter->feet[i].station);
    if (fitter->search.traits.drawn)
        weigh_filling(fitter->track, fitter->search.noise.white);
    else
        TRY(review_points(fitter->context, fitter->track, fitter->feet, line->noise.wander,
                          &line->point_noise));
    return samples_from_feet(fitter->context, fitter->pool, fitter->track, fitter->feet,
                             &line->alignment, &line->samples, &line->places);
}

bool fitter_resample_alike(Fitter *fitter)
{
    Samples *samples = &fitter->line->samples, before = *samples;
    samples->list.items = NULL;
    samples->list.count = samples->list.capacity = 0;
    TRY(fitter_resample(fitter));
    for (size_t i = 0; i < samples->list.count; i++) {
        size_t old = sample_at(&before, samples->list.items[i].station);
        if (old == before.list.count)
            old--;
        samples->list.items[i].scale = before.list.items[old].scale;
    }
    pool_release(fitter->pool, before.list.items);
    return true;
}

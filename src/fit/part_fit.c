/* Structure and noise are each judged by the other. The first round assumes a rough track, and so
 * finds only what is beyond doubt; each later one measures the noise that is left and searches
 * again, until neither changes. */
#include "fit/part_fit.h"

#include "fit/customs.h"
#include "fit/doubts.h"
#include "fit/drawn/drawn_error.h"
#include "fit/noise_policy.h"
#include "fit/plan_samples.h"
#include "fit/residuals.h"
#include "fit/revisions.h"
#include "fit/second_opinion.h"
#include "fit/standard_errors.h"
#include "fit/stored_plan.h"
#include "levels/local_scale.h"
#include "levels/noise_estimate.h"
#include "levels/parallel_search.h"
#include "levels/segment.h"

#define MAX_ROUNDS 6        /* nearly every line settles in three or four */
#define SPAN_PER_NOISE 20.0 /* samples so far apart turn by under 0.1 rad from noise alone */
#define FINE_PRECISION 1e-7 /* in the sum of squares, so that results repeat to 0.1 mm */
#define ASTRAY_OFFSET 5.0   /* m; more than the way to the next track */
#define ASTRAY_SIGMAS 10.0  /* if that is more: no noise reaches it */
#define SEGMENTED_SAMPLES 3 /* the fewest that show a curvature */
#define ASTRAY_SAMPLES 3    /* fewer are left to the review and to the doubtful stretches */

static Noise searching_noise(const Fitter *fitter)
{
    PartFit *line = fitter->line;
    if (!isnan(fitter->options->tolerance))
        return tolerated_noise(line->noise, fitter->options->tolerance, line->samples.spacing);
    if (fitter->search.traits.drawn)
        return deciding_noise(following_noise(line->noise, &line->samples), &line->samples);
    return deciding_noise(line->noise, &line->samples);
}

/* The number of rounds is not known, so each stands for half of what is left. */
static void set_progress(LevelSearch *search, int round)
{
    search->progress_from = 1 - pow(0.5, round);
    search->progress_to = 1 - pow(0.5, round + 1);
}

/* Too few samples for a search start as one straight. */
static bool plan_one_straight(Fitter *fitter)
{
    PartFit *line = fitter->line;
    const Samples *samples = &line->samples;
    Level straight = {.end = samples->list.items[samples->list.count - 1].station,
                      .shape = fitter->options->shape,
                      .straight = true};
    return LIST_PUSH(fitter->pool, line->plan.levels, straight) || FAIL_MEMORY(fitter->context);
}

static Noise noise_of_cleaned(const Cleaned *cleaned, double spacing)
{
    return first_noise(cleaned->noise * sqrt(lesser(cleaned->spacing / spacing, 1)), spacing);
}

static bool first_round(Fitter *fitter, const Cleaned *cleaned)
{
    PartFit *line = fitter->line;
    LevelSearch *search = &fitter->search;
    bool drawn = search->traits.drawn;
    line->samples.span = drawn ? 0 : SPAN_PER_NOISE * cleaned->noise;
    if (drawn) {
        search->traits.plain = has_few_vertices(fitter->track);
        line->noise.white = first_vertex_error(fitter->track);
        weigh_filling(fitter->track, line->noise.white);
    }
    TRY(samples_from_points(fitter->context, fitter->pool, fitter->track, fitter->origin,
                            &line->samples, &line->places, &line->plan.origin));
    if (line->samples.list.count < (drawn ? 2 : SEGMENTED_SAMPLES))
        return FAIL(fitter->context, "too few points: they span less than a few metres");
    if (!drawn)
        line->noise = noise_of_cleaned(cleaned, line->samples.spacing);
    search->noise = searching_noise(fitter);
    set_progress(search, 0);
    if (line->samples.list.count < SEGMENTED_SAMPLES)
        TRY(plan_one_straight(fitter));
    else
        TRY(segment(fitter->context, fitter->pool, &PLAN_RULES, &line->samples, line->noise.white,
                    search->traits.shape, &line->plan.levels));
    TRY(search_levels(search, true, &line->plan.levels));
    return fitter_adjust(fitter, ROUGH_PRECISION);
}

/* The local scales are judged against the noise, so they need a first estimate of it. */
static bool measure_noise(Fitter *fitter, int round)
{
    PartFit *line = fitter->line;
    Context *context = fitter->context;
    double freedom = 0;
    if (fitter->search.traits.plain)
        return true;
    if (round == 1)
        TRY(estimate_noise(context, &PLAN_RULES, &line->samples, &line->plan.levels, &line->noise,
                           &freedom));
    TRY(find_local_scales(context, line->noise, &line->samples));
    if (round > 1 || !samples_are_steady(&line->samples))
        TRY(estimate_noise(context, &PLAN_RULES, &line->samples, &line->plan.levels, &line->noise,
                           &freedom));
    if (fitter->search.traits.drawn) {
        line->noise = believable_noise(line->noise, freedom);
        line->point_noise = line->noise.white;
    }
    return true;
}

static bool later_rounds(Fitter *fitter)
{
    PartFit *line = fitter->line;
    LevelSearch *search = &fitter->search;
    /* Single ramps get a shape of their own only in the round after the line's is chosen. */
    int least_rounds = fitter->options->choose_shape ? 2 : 1;
    for (int round = 1;; round++) {
        TRY(fitter_resample(fitter));
        TRY(measure_noise(fitter, round));
        Noise before = search->noise;
        search->noise = searching_noise(fitter);
        if (round == MAX_ROUNDS || (round > least_rounds &&
                                    noises_are_alike(before, search->noise, line->samples.spacing)))
            return true;
        set_progress(search, round);
        if (fitter->options->choose_shape)
            TRY(choose_shape(search, &line->plan.levels));
        search->traits.mixed = fitter->options->choose_shape && round > 1;
        TRY(search_levels(search, false, &line->plan.levels));
        TRY(fitter_adjust(fitter, ROUGH_PRECISION));
    }
}

static bool reconsider(Fitter *fitter)
{
    bool changed = false;
    TRY(seek_second_opinion(fitter, &changed));
    if (!changed)
        return true;
    fitter->search.noise = roughened_noise(fitter->line->noise);
    return fitter_adjust(fitter, ROUGH_PRECISION) && later_rounds(fitter);
}

/* Moves the plan from the local origin to the working CRS, with stations from 0. */
static void leave_local_frame(Fitter *fitter)
{
    PartFit *line = fitter->line;
    double start = line->plan.levels.items[0].start;
    line->plan.origin.point = vec_add(line->plan.origin.point, fitter->origin);
    for (size_t i = 0; i < line->plan.levels.count; i++) {
        line->plan.levels.items[i].start -= start;
        line->plan.levels.items[i].end -= start;
    }
    for (size_t i = 0; i < line->samples.list.count; i++) {
        line->samples.list.items[i].station -= start;
        line->places.items[i] = vec_add(line->places.items[i], fitter->origin);
    }
    for (size_t i = 0; i < fitter->track->count; i++)
        fitter->feet[i].station -= start;
    for (size_t i = 0; i < fitter->search.holds.count; i++) {
        fitter->search.holds.items[i].from -= start;
        fitter->search.holds.items[i].to -= start;
    }
}

/* A search that lost the track must not pass for a poor fit. */
static bool check_followed(const Fitter *fitter)
{
    const Samples *samples = &fitter->line->samples;
    double limit = greater(ASTRAY_OFFSET, ASTRAY_SIGMAS * fitter->search.noise.white);
    size_t astray = 0;
    for (size_t i = 0; i < samples->list.count; i++)
        if (sample_is_measured(&samples->list.items[i]) &&
            fabs(samples->list.items[i].offset) > limit)
            astray++;
    return astray < ASTRAY_SAMPLES ||
           FAIL(fitter->context,
                "no alignment follows the points within %.0f m; check them with prepare", limit);
}

static bool settle_noise(Fitter *fitter)
{
    PartFit *line = fitter->line;
    fitter->cautious = line->noise;
    if (fitter->search.traits.plain)
        fitter->cautious.white = USUAL_VERTEX_ERROR;
    return fitter->search.traits.drawn ||
           allow_for_unseen_noise(fitter->context, &PLAN_RULES, &line->samples, &line->plan.levels,
                                  &fitter->cautious);
}

static bool finish(Fitter *fitter)
{
    PartFit *line = fitter->line;
    Context *context = fitter->context;
    TRY(line->is_stored || fitter_adjust(fitter, FINE_PRECISION));
    project_track(fitter->track, fitter->origin, &line->alignment, fitter->feet);
    TRY(fitter_set_ends(fitter));
    leave_local_frame(fitter);
    line->shape = fitter->search.traits.shape;
    TRY(plan_to_alignment(context, fitter->pool, &line->plan, &line->alignment));
    line->alignment.evidence = POOL_NEW(fitter->pool, Evidence, line->alignment.count);
    line->lateral_errors = POOL_NEW(fitter->pool, double, line->samples.list.count);
    if (!line->alignment.evidence || !line->lateral_errors)
        return FAIL_MEMORY(context);
    TRY(estimate_errors(context, &line->samples, &line->places, fitter->cautious, &line->plan,
                        &line->alignment, line->lateral_errors));
    fitter->search.noise = doubting_noise(fitter->cautious);
    return line->is_stored || find_doubts(&fitter->search, &line->plan, line->alignment.evidence);
}

static bool search_plan(Fitter *fitter, const Cleaned *cleaned)
{
    return first_round(fitter, cleaned) && later_rounds(fitter) && reconsider(fitter) &&
           remove_blips(fitter) && follow_missed_vertices(fitter) && check_followed(fitter) &&
           settle_noise(fitter) && follow_hints(fitter);
}

/* The line stays as it is. The points are reviewed against it before its noise is known, and after.
 */
static bool review_stored(Fitter *fitter, const Cleaned *cleaned)
{
    PartFit *line = fitter->line;
    Pose unused;
    line->samples.span = SPAN_PER_NOISE * cleaned->noise;
    TRY(samples_from_points(fitter->context, fitter->pool, fitter->track, fitter->origin,
                            &line->samples, &line->places, &unused));
    line->noise = noise_of_cleaned(cleaned, line->samples.spacing);
    TRY(fitter_resample(fitter) && measure_noise(fitter, 1) && fitter_resample_alike(fitter));
    fitter->cautious = line->noise;
    return true;
}

bool fit_part(Context *context, Pool *pool, Track *track, const Cleaned *cleaned,
              const FitOptions *options, Foot *feet, PartFit *line)
{
    *line = (PartFit){.point_noise = cleaned->noise};
    LineTraits traits = {.shape = options->shape, .drawn = track->points[0].drawn};
    Fitter fitter = {.context = context,
                     .pool = pool,
                     .alignment_pool = {.owner = &context->pool},
                     .track = track,
                     .options = options,
                     .feet = feet,
                     .line = line,
                     .origin = track->points[next_used(track, 0)].at,
                     .search = {.context = context,
                                .pool = pool,
                                .samples = &line->samples,
                                .rules = &PLAN_RULES,
                                .traits = traits}};
    bool done =
        take_stored_plan(&fitter) &&
        (line->is_stored ? review_stored(&fitter, cleaned) : search_plan(&fitter, cleaned)) &&
        finish(&fitter);
    pool_free(&fitter.alignment_pool);
    return done;
}

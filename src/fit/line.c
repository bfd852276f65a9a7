/* Structure and noise are each judged by the other. The first round assumes a rough track, and so
 * finds only what is beyond doubt; each later one measures the noise that is left and searches
 * again, until neither changes. */
#include "fit/line.h"

#include "base/statistics.h"
#include "fit/adjust.h"
#include "fit/portions.h"
#include "fit/residuals.h"
#include "fit/segment.h"

#define MAX_ROUNDS 6
#define ROUGH_TRACK 1.5e-3   /* m^3: variance times correlation length of a worn track */
#define TOLERANCE_LENGTH 2.0 /* m: makes a bulge of the tolerance over 100 m worth an arc */
#define LEAST_ROUGHNESS 0.35 /* white over smooth error */
#define MOST_WANDER 1.4      /* times the usual offset */
#define OFFSET_PROBES 2000
#define ROUGH_PRECISION 0.05
#define FINE_PRECISION 1e-7

typedef struct {
    Context *context;
    Pool *pool;
    Pool alignment_pool;
    Track *track;
    const FitOptions *options;
    Foot *feet;
    Line *line;
    Vec origin;
    Search search;
} Fitter;

/* The size of the samples' offsets, by their median. */
static double usual_offset(const Samples *samples)
{
    double sizes[OFFSET_PROBES];
    size_t count = 0;
    for (size_t i = 0; i < samples->list.count; i += samples->list.count / OFFSET_PROBES + 1)
        if (samples->list.items[i].weight > 0)
            sizes[count++] = fabs(samples->list.items[i].offset);
    return MAD_TO_SIGMA * median(sizes, count);
}

/* The noise that decides which elements are real: the user's tolerance, if there is one. */
static Noise deciding_noise(const Fitter *fitter, Noise noise)
{
    const Samples *samples = &fitter->line->samples;
    if (!isnan(fitter->options->tolerance)) {
        double sigma = fitter->options->tolerance * sqrt(TOLERANCE_LENGTH / samples->spacing);
        return (Noise){greater(sigma, noise.white), 0, 0};
    }
    /* One bad stretch must not coarsen the whole line. */
    noise.wander = lesser(noise.wander, MOST_WANDER * usual_offset(samples));
    /* Real error has steps and kinks, which a smooth model of it would take for geometry. */
    noise.white = greater(noise.white, LEAST_ROUGHNESS * noise.wander);
    return noise;
}

static bool rebuild_alignment(Fitter *fitter)
{
    pool_free(&fitter->alignment_pool);
    return plan_to_alignment(fitter->context, &fitter->alignment_pool, &fitter->line->plan,
                             &fitter->line->alignment);
}

static bool adjust(Fitter *fitter, double precision)
{
    Line *line = fitter->line;
    TRY(adjust_plan(fitter->context, &line->samples, fitter->search.noise, precision, &line->plan));
    return rebuild_alignment(fitter);
}

/* Makes the line run from the first used point to the last. */
static bool fit_ends(Fitter *fitter)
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

/* Sets the points against the alignment, and condenses them anew. */
static bool resample(Fitter *fitter)
{
    Line *line = fitter->line;
    project_track(fitter->track, fitter->origin, &line->alignment, fitter->feet);
    double start = alignment_start(&line->alignment), end = alignment_end(&line->alignment);
    TRY(fit_ends(fitter));
    /* Beyond the old ends the feet were on a tangent. */
    for (size_t i = 0; i < fitter->track->count; i++)
        if (fitter->feet[i].station < start || fitter->feet[i].station > end)
            fitter->feet[i] = alignment_project_near(
                &line->alignment, vec_sub(fitter->track->points[i].at, fitter->origin),
                fitter->feet[i].station);
    TRY(review_points(fitter->context, fitter->track, fitter->feet, line->noise.wander,
                      &line->point_noise));
    return samples_from_feet(fitter->context, fitter->pool, fitter->track, fitter->feet,
                             &line->alignment, &line->samples);
}

static void set_progress(Search *search, int round)
{
    search->progress_from = 1 - pow(0.5, round);
    search->progress_to = 1 - pow(0.5, round + 1);
}

static bool first_round(Fitter *fitter, const Cleaned *cleaned)
{
    Line *line = fitter->line;
    Search *search = &fitter->search;
    line->samples.span = 20 * cleaned->noise;
    TRY(samples_from_points(fitter->context, fitter->pool, fitter->track, fitter->origin,
                            &line->samples, &line->plan.origin));
    if (line->samples.list.count < 3)
        return FAIL(fitter->context, "too few points: they span less than a few metres");
    double spacing = line->samples.spacing;
    double white = cleaned->noise * sqrt(lesser(cleaned->spacing / spacing, 1));
    line->noise = (Noise){sqrt(square(2 * white) + ROUGH_TRACK / spacing), 0, 0};
    search->noise = deciding_noise(fitter, line->noise);
    set_progress(search, 0);
    TRY(segment(fitter->context, fitter->pool, &line->samples, line->noise.white,
                search->rule.shape, &line->plan));
    TRY(search_plan(search, true, &line->plan));
    return adjust(fitter, ROUGH_PRECISION);
}

/* Whether two noises would weigh evidence alike, at short range and at long. */
static bool is_alike(Noise a, Noise b, double spacing)
{
    double long_a = square(a.white) * spacing + 4 * square(a.wander) * a.reach;
    double long_b = square(b.white) * spacing + 4 * square(b.wander) * b.reach;
    return fabs(log(a.white / b.white)) < 0.1 && fabs(log(long_a / long_b)) < 0.2;
}

static bool later_rounds(Fitter *fitter)
{
    Line *line = fitter->line;
    Search *search = &fitter->search;
    for (int round = 1;; round++) {
        TRY(resample(fitter));
        TRY(estimate_noise(fitter->context, &line->samples, &line->plan, &line->noise));
        Noise before = search->noise;
        search->noise = deciding_noise(fitter, line->noise);
        if (round == MAX_ROUNDS || (round > 1 + fitter->options->choose_shape &&
                                    is_alike(before, search->noise, line->samples.spacing)))
            return true;
        set_progress(search, round);
        if (fitter->options->choose_shape)
            TRY(choose_shape(search, &line->plan));
        search->rule.mixed = fitter->options->choose_shape && round > 1;
        TRY(search_plan(search, false, &line->plan));
        TRY(adjust(fitter, ROUGH_PRECISION));
    }
}

/* Moves the plan from the local origin to the working CRS, with stations from 0. */
static void leave_local_frame(Fitter *fitter)
{
    Line *line = fitter->line;
    double start = line->plan.levels.items[0].start;
    line->plan.origin.point = vec_add(line->plan.origin.point, fitter->origin);
    for (size_t i = 0; i < line->plan.levels.count; i++) {
        line->plan.levels.items[i].start -= start;
        line->plan.levels.items[i].end -= start;
    }
    for (size_t i = 0; i < line->samples.list.count; i++) {
        line->samples.list.items[i].station -= start;
        line->samples.list.items[i].at = vec_add(line->samples.list.items[i].at, fitter->origin);
    }
    for (size_t i = 0; i < fitter->track->count; i++)
        fitter->feet[i].station -= start;
}

static bool finish(Fitter *fitter)
{
    Line *line = fitter->line;
    Context *context = fitter->context;
    TRY(adjust(fitter, FINE_PRECISION));
    project_track(fitter->track, fitter->origin, &line->alignment, fitter->feet);
    TRY(fit_ends(fitter));
    leave_local_frame(fitter);
    line->shape = fitter->search.rule.shape;
    TRY(plan_to_alignment(context, fitter->pool, &line->plan, &line->alignment));
    line->alignment.evidence = POOL_NEW(fitter->pool, Evidence, line->alignment.count);
    line->lateral_errors = POOL_NEW(fitter->pool, double, line->samples.list.count);
    if (!line->alignment.evidence || !line->lateral_errors)
        return FAIL_MEMORY(context);
    return estimate_errors(context, &line->samples, line->noise, &line->plan, &line->alignment,
                           line->lateral_errors);
}

bool fit_line(Context *context, Pool *pool, Track *track, const Cleaned *cleaned,
              const FitOptions *options, Foot *feet, Line *line)
{
    *line = (Line){.point_noise = cleaned->noise};
    Fitter fitter = {context,
                     pool,
                     .track = track,
                     .options = options,
                     .feet = feet,
                     .line = line,
                     .origin = track->points[next_used(track, 0)].at,
                     .search = {context, pool, &line->samples, .rule = {options->shape, false}}};
    fitter.alignment_pool.owner = &context->pool;
    bool done = first_round(&fitter, cleaned) && later_rounds(&fitter) && finish(&fitter);
    pool_free(&fitter.alignment_pool);
    return done;
}

/* Structure and noise are each judged by the other. The first round assumes a rough track, and so
 * finds only what is beyond doubt; each later one measures the noise that is left and searches
 * again, until neither changes. */
#include "fit/line.h"

#include "base/statistics.h"
#include "fit/adjust.h"
#include "fit/blips.h"
#include "fit/doubts.h"
#include "fit/drawn_error.h"
#include "fit/local_scale.h"
#include "fit/noise_estimate.h"
#include "fit/portions.h"
#include "fit/residuals.h"
#include "fit/segment.h"

#define MAX_ROUNDS 6
#define MAX_INSISTENCES 3
#define BLIP_SEARCHES 2
#define HINTED_ROUNDS 2
#define HIDDEN_DRIFT 5.0         /* times the wander, as in logs of trains */
#define HIDDEN_DRIFT_REACH 200.0 /* m */
#define ROUGH_TRACK 1.5e-3       /* m^3: variance times correlation length of a worn track */
#define TOLERANCE_LENGTH 2.0     /* m: makes a bulge of the tolerance over 100 m worth an arc */
#define LEAST_ROUGHNESS 0.35     /* white over smooth error */
#define MOST_WANDER 1.4          /* times the usual offset */
#define MOST_DRIFT 2.0           /* likewise; the line takes in more of a drift than of a wander */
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
    bool drawn;
    PlacedHints hints;
} Fitter;

/* The size of the samples' offsets, by their median. */
static double usual_offset(const Samples *samples)
{
    double sizes[OFFSET_PROBES];
    size_t count = 0;
    for (size_t i = 0; i < samples->list.count; i += samples->list.count / OFFSET_PROBES + 1)
        if (sample_is_measured(&samples->list.items[i]))
            sizes[count++] = fabs(samples->list.items[i].offset);
    return MAD_TO_SIGMA * median(sizes, count);
}

/* The noise that decides which elements are real: the user's tolerance, if there is one. */
static Noise deciding_noise(const Fitter *fitter, Noise noise)
{
    Samples *samples = &fitter->line->samples;
    if (!isnan(fitter->options->tolerance)) {
        double sigma = fitter->options->tolerance * sqrt(TOLERANCE_LENGTH / samples->spacing);
        return (Noise){.white = greater(sigma, noise.white)};
    }
    if (fitter->drawn)
        noise = following_noise(noise, samples);
    /* One bad stretch must not coarsen the whole line. */
    noise.wander = lesser(noise.wander, MOST_WANDER * usual_offset(samples));
    noise.drift = lesser(noise.drift, MOST_DRIFT * usual_offset(samples));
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
    if (fitter->drawn)
        weigh_filling(fitter->track, fitter->search.noise.white);
    else
        TRY(review_points(fitter->context, fitter->track, fitter->feet, line->noise.wander,
                          &line->point_noise));
    return samples_from_feet(fitter->context, fitter->pool, fitter->track, fitter->feet,
                             &line->alignment, &line->samples);
}

/* Likewise, but the samples keep the scales that their places had. */
static bool resample_alike(Fitter *fitter)
{
    Samples *samples = &fitter->line->samples, before = *samples;
    samples->list.items = NULL;
    samples->list.capacity = 0;
    TRY(resample(fitter));
    for (size_t i = 0; i < samples->list.count; i++) {
        size_t old = sample_at(&before, samples->list.items[i].station);
        samples->list.items[i].scale = before.list.items[old - (old == before.list.count)].scale;
    }
    pool_release(fitter->pool, before.list.items);
    return true;
}

static void set_progress(Search *search, int round)
{
    search->progress_from = 1 - pow(0.5, round);
    search->progress_to = 1 - pow(0.5, round + 1);
}

/* Too few samples for a search start as one straight. */
static bool plan_one_straight(Fitter *fitter)
{
    Line *line = fitter->line;
    const Samples *samples = &line->samples;
    Level straight = {.end = samples->list.items[samples->list.count - 1].station,
                      .shape = fitter->options->shape,
                      .straight = true};
    return LIST_PUSH(fitter->pool, line->plan.levels, straight) || FAIL_MEMORY(fitter->context);
}

static bool first_round(Fitter *fitter, const Cleaned *cleaned)
{
    Line *line = fitter->line;
    Search *search = &fitter->search;
    line->samples.span = 20 * cleaned->noise;
    if (fitter->drawn) {
        search->rule.drawn = true;
        search->rule.plain = has_few_vertices(fitter->track);
        line->noise.white = first_vertex_error(fitter->track);
        weigh_filling(fitter->track, line->noise.white);
    }
    TRY(samples_from_points(fitter->context, fitter->pool, fitter->track, fitter->origin,
                            &line->samples, &line->plan.origin));
    if (line->samples.list.count < (fitter->drawn ? 2 : 3))
        return FAIL(fitter->context, "too few points: they span less than a few metres");
    double spacing = line->samples.spacing;
    double white = cleaned->noise * sqrt(lesser(cleaned->spacing / spacing, 1));
    if (!fitter->drawn)
        line->noise = (Noise){.white = sqrt(square(2 * white) + ROUGH_TRACK / spacing)};
    search->noise = deciding_noise(fitter, line->noise);
    set_progress(search, 0);
    TRY(line->samples.list.count < 3 ? plan_one_straight(fitter)
                                     : segment(fitter->context, fitter->pool, &line->samples,
                                               line->noise.white, search->rule.shape, &line->plan));
    TRY(search_plan(search, true, &line->plan));
    return adjust(fitter, ROUGH_PRECISION);
}

/* The variance that a mean over a length would have, times that length. */
static double density(Noise noise, double spacing, double length)
{
    double wander = square(noise.wander) * lesser(4 * noise.reach, length);
    double drift = square(noise.drift) * lesser(4 * noise.drift_reach, length);
    return square(noise.white) * spacing + wander + drift;
}

/* Whether two noises would weigh evidence alike, at short range and at long. */
static bool is_alike(Noise a, Noise b, double spacing)
{
    return fabs(log(a.white / b.white)) < 0.1 &&
           fabs(log(density(a, spacing, 300) / density(b, spacing, 300))) < 0.25;
}

/* The local scales are judged against the noise, so they need a first estimate of it. */
static bool measure_noise(Fitter *fitter, int round)
{
    Line *line = fitter->line;
    Context *context = fitter->context;
    double freedom = 0;
    if (fitter->search.rule.plain)
        return true;
    if (round == 1)
        TRY(estimate_noise(context, &line->samples, &line->plan, &line->noise, &freedom));
    TRY(find_local_scales(context, line->noise, &line->samples));
    if (round > 1 || !samples_are_steady(&line->samples))
        TRY(estimate_noise(context, &line->samples, &line->plan, &line->noise, &freedom));
    if (fitter->drawn) {
        line->noise = believable_noise(line->noise, freedom);
        line->point_noise = line->noise.white;
    }
    return true;
}

static bool later_rounds(Fitter *fitter)
{
    Line *line = fitter->line;
    Search *search = &fitter->search;
    for (int round = 1;; round++) {
        TRY(resample(fitter));
        TRY(measure_noise(fitter, round));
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

/* One more search, with the noise as it is. */
static bool search_again(Fitter *fitter)
{
    Line *line = fitter->line;
    TRY(search_plan(&fitter->search, true, &line->plan));
    (void)keep_holds(&fitter->search.holds, line->plan.levels.items, line->plan.levels.count);
    return adjust(fitter, ROUGH_PRECISION) && resample_alike(fitter);
}

static bool remove_blips(Fitter *fitter)
{
    Line *line = fitter->line;
    if (fitter->drawn || fitter->search.noise.wander == 0)
        return true;
    int searches = 0;
    for (; searches < BLIP_SEARCHES && distrust_blips(&line->plan, &line->samples); searches++)
        TRY(improve_plan(&fitter->search, &line->plan));
    if (searches == 0)
        return true;
    TRY(adjust(fitter, ROUGH_PRECISION) && resample(fitter));
    return find_local_scales(fitter->context, line->noise, &line->samples);
}

/* A drawn vertex is no outlier, so the line must come to it. */
static bool follow_missed_vertices(Fitter *fitter)
{
    if (!fitter->drawn || !isnan(fitter->options->tolerance))
        return true;
    for (int i = 0; i < MAX_INSISTENCES && insist_on_missed(fitter->track, fitter->feet); i++)
        TRY(resample_alike(fitter) && search_again(fitter));
    return true;
}

/* Hints come last, so that what they cost is not taken for the survey's error. */
static bool follow_hints(Fitter *fitter)
{
    Line *line = fitter->line;
    Holds *holds = &fitter->search.holds;
    for (int round = 0; round <= HINTED_ROUNDS; round++) {
        if (!holds_of_hints(fitter->pool, &fitter->hints, fitter->track->name, fitter->origin,
                            &line->alignment, holds))
            return FAIL_MEMORY(fitter->context);
        if (holds->count == 0)
            return true;
        if (round == 0 && !impose_holds(fitter->pool, holds, &line->alignment, &line->plan))
            return FAIL_MEMORY(fitter->context);
        (void)keep_holds(holds, line->plan.levels.items, line->plan.levels.count);
        if (round < HINTED_ROUNDS)
            TRY(search_again(fitter));
    }
    return true;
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
    for (size_t i = 0; i < fitter->search.holds.count; i++) {
        fitter->search.holds.items[i].from -= start;
        fitter->search.holds.items[i].to -= start;
    }
}

/* A fit takes in most of a receiver's slow drift, which is then hard to measure. So an element is
 * only called proven if it stands with such a drift assumed. */
static Noise doubting_noise(Noise noise)
{
    if (noise.drift < HIDDEN_DRIFT * noise.wander && !noise.drift_is_local) {
        noise.drift = HIDDEN_DRIFT * noise.wander;
        noise.drift_reach = greater(noise.drift_reach, HIDDEN_DRIFT_REACH);
    }
    return noise;
}

static bool weigh_evidence(Fitter *fitter)
{
    Line *line = fitter->line;
    Context *context = fitter->context;
    Noise noise = line->noise;
    if (fitter->search.rule.plain)
        noise.white = USUAL_VERTEX_ERROR;
    if (!fitter->drawn && fitter->search.holds.count == 0)
        TRY(allow_for_unseen_noise(context, &line->samples, &line->plan, &noise));
    TRY(estimate_errors(context, &line->samples, noise, &line->plan, &line->alignment,
                        line->lateral_errors));
    fitter->search.noise = doubting_noise(noise);
    return find_doubts(&fitter->search, &line->plan, line->alignment.evidence);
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
    return weigh_evidence(fitter);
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
                     .search = {context, pool, &line->samples, .rule = {.shape = options->shape}},
                     .drawn = track->points[0].drawn};
    fitter.alignment_pool.owner = &context->pool;
    bool done = first_round(&fitter, cleaned) && later_rounds(&fitter) && remove_blips(&fitter) &&
                follow_missed_vertices(&fitter) && follow_hints(&fitter) && finish(&fitter);
    pool_free(&fitter.alignment_pool);
    return done;
}

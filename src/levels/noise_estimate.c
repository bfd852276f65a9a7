#include "levels/noise_estimate.h"

#include "levels/window.h"

#define LEAST_WHITE 5e-5    /* m; coordinates are seldom written more finely */
#define LONGEST_REACH 48.0  /* m, of wear and multipath */
#define SHORTEST_DRIFT 20.0 /* m */
#define LONGEST_DRIFT 300.0 /* m; a curve of any railway shows within this */
#define SMOOTHEST 1000.0 /* a smooth part over the white one; beyond it the filter loses digits */
#define WANDER_EVIDENCE 10.0 /* gain in -2 log likelihood that shows a smooth part is real */
#define DRIFT_EVIDENCE 5.0
#define REFINED_GAIN 0.3 /* a smaller one is far within the estimate's own scatter */
#define UNREFUTED 2.0    /* loss in -2 log likelihood; a noise is then still a third as likely */
#define CREEP_REACH                                                                                \
    50.0                /* m; tamping smooths a track up to about this, and lets the rest creep    \
                         */
#define MOST_CREEP 5.0  /* times the error that does show */
#define CREEP_RATIO 1.5 /* between the sizes that are tried */
#define CREEP_STEPS 9   /* down to an eighth of that error, which changes nothing */
#define STUDENT_TERM 1.5
#define CHUNK_LEVELS 5
#define CHUNK_SAMPLES 1000
#define SPARE_CHUNKS 4 /* with fewer, wander needs the evidence of all */
#define MAX_SAMPLES 6000
#define MAX_CHUNKS 64

/* Stretches spread over the line, each linearised once about its own best fit. */
typedef struct {
    Window *windows;
    size_t count;
    double freedom;
    bool steady; /* every sample has the scale 1 */
} Chunks;

static bool make_chunks(Context *context, Pool *pool, const LevelRules *rules,
                        const Samples *samples, const LevelChain *chain, Noise noise,
                        Chunks *chunks)
{
    *chunks = (Chunks){.windows = POOL_NEW(pool, Window, MAX_CHUNKS),
                       .steady = samples_are_steady(samples)};
    if (!chunks->windows)
        return FAIL_MEMORY(context);
    const Level *levels = chain->items;
    size_t total = chain->count, taken = 0, first = 0, most = samples->list.count;
    double from = levels[0].start;
    while (first < total && chunks->count < MAX_CHUNKS) {
        size_t begin = sample_at(samples, from), last = first;
        double limit = begin + CHUNK_SAMPLES < most
                           ? samples->list.items[begin + CHUNK_SAMPLES].station
                           : INFINITY;
        while (last + 1 < total && last + 1 - first < CHUNK_LEVELS &&
               (last == first ? levels[last].end : levels[last + 1].start) < limit)
            last++;
        /* Chunks part in the middle of a level, so that each ramp has data on both sides. */
        double to =
            last + 1 == total ? levels[last].end : (levels[last].start + levels[last].end) / 2;
        to = clamp(limit,
                   greater(levels[last].start, from) +
                       lesser(1, levels[last].end - levels[last].start),
                   last == first ? levels[last].end : to);
        if (taken * most <= begin * MAX_SAMPLES) {
            Window *window = &chunks->windows[chunks->count];
            *window = (Window){.pool = pool, .rules = rules};
            TRY(window_open(context, window, samples, &levels[first], last + 1 - first, from, to,
                            noise));
            window_solve(window, &window->model, 0.1, INFINITY);
            taken += window->sample_count;
            chunks->count += window->sample_count > window->model.parameter_count;
        }
        if (last + 1 == total && to >= levels[last].end)
            break;
        first = last;
        from = to;
    }
    return true;
}

typedef struct {
    Noise noise;
    double deviance; /* -2 log restricted likelihood */
} Estimate;

/* The noise with these proportions, at its likeliest size. */
static Estimate scale_to_fit(Chunks *chunks, Noise noise)
{
    double squares = 0, logarithms = 0;
    chunks->freedom = 0;
    for (size_t i = 0; i < chunks->count; i++) {
        Likelihood part = window_likelihood(&chunks->windows[i], noise);
        squares += part.squares;
        logarithms += part.log_determinant;
        chunks->freedom += part.freedom;
    }
    if (chunks->freedom < 1)
        return (Estimate){noise, 0};
    double scale = greater(squares / chunks->freedom, square(LEAST_WHITE / noise.white));
    return (Estimate){scaled_noise(noise, sqrt(scale)),
                      squares / scale + chunks->freedom * log(scale) + logarithms};
}

static bool try_noise(Chunks *chunks, Noise trial, Estimate *best)
{
    if (greater(trial.wander, trial.drift) > SMOOTHEST * trial.white)
        return false;
    Estimate estimate = scale_to_fit(chunks, trial);
    bool gains = estimate.deviance < best->deviance - REFINED_GAIN;
    if (estimate.deviance < best->deviance)
        *best = estimate;
    return gains;
}

/* Powers of a factor by which a step of the search multiplies the sizes and the reaches. */
typedef struct {
    int wander, reach, drift, drift_reach;
} Move;

static Noise moved(Noise noise, Move move, double factor, double shortest)
{
    noise.wander *= pow(factor, move.wander);
    noise.reach = clamp(noise.reach * pow(factor, move.reach), shortest, LONGEST_REACH);
    noise.drift *= pow(factor, move.drift);
    noise.drift_reach = clamp(noise.drift_reach * pow(factor, move.drift_reach),
                              greater(SHORTEST_DRIFT, 2 * shortest), LONGEST_DRIFT);
    return noise;
}

/* A pattern search over the proportions. Size and reach also move together, as only the smooth
 * part's slope may show. */
static void refine(Chunks *chunks, double shortest, Estimate *best)
{
    static const Move MOVES[] = {{.wander = 1}, {.wander = 1, .reach = 1},      {.reach = 1},
                                 {.drift = 1},  {.drift = 1, .drift_reach = 1}, {.drift_reach = 1}};
    static const double FACTORS[] = {1.6, 1.2};
    for (size_t i = 0; i < COUNT_OF(FACTORS); i++)
        for (size_t next = 0, idle = 0; idle < COUNT_OF(MOVES); next++) {
            Move move = MOVES[next % COUNT_OF(MOVES)];
            bool applies = (move.wander || move.reach ? best->noise.wander : best->noise.drift) > 0;
            idle++;
            while (applies &&
                   try_noise(chunks, moved(best->noise, move, FACTORS[i], shortest), best))
                idle = 1;
            if (idle == 1 && next > 0)
                continue;
            while (applies &&
                   try_noise(chunks, moved(best->noise, move, 1 / FACTORS[i], shortest), best))
                idle = 1;
        }
}

static Estimate with_wander(Chunks *chunks, double shortest, Estimate white, Noise guess)
{
    Estimate best = {white.noise, INFINITY};
    if (guess.wander > 0)
        try_noise(chunks,
                  (Noise){.white = guess.white, .wander = guess.wander, .reach = guess.reach},
                  &best);
    for (int i = 0; i < 4; i++)
        try_noise(chunks,
                  (Noise){.white = white.noise.white,
                          .wander = white.noise.white * (i % 2 ? 2 : 0.3),
                          .reach = greater(i / 2 ? 24 : 6, shortest)},
                  &best);
    if (best.deviance < white.deviance)
        refine(chunks, shortest, &best);
    if (chunks->steady || !(best.deviance < white.deviance))
        return best;
    Noise steady = best.noise;
    steady.wander_is_steady = true;
    Estimate other = scale_to_fit(chunks, steady);
    refine(chunks, shortest, &other);
    return other.deviance < best.deviance ? other : best;
}

/* The drift may be new to the simpler noise, or take over what that held as wander. */
static Estimate with_drift(Chunks *chunks, double shortest, Estimate simpler, Noise guess)
{
    Estimate best = {simpler.noise, INFINITY};
    Noise base = simpler.noise;
    double total = hypot(base.white, base.wander);
    if (guess.drift > 0)
        try_noise(chunks, guess, &best);
    for (int i = 0; i < 2; i++) {
        base.drift = total * (i ? 2 : 0.4);
        base.drift_reach = i ? LONGEST_DRIFT / 2 : LONGEST_DRIFT / 4;
        try_noise(chunks, base, &best);
    }
    if (base.wander > 0)
        try_noise(chunks,
                  (Noise){.white = base.white,
                          .wander = base.wander / 5,
                          .reach = greater(base.reach / 3, shortest),
                          .drift = 1.5 * base.wander,
                          .drift_reach = greater(2 * base.reach, SHORTEST_DRIFT)},
                  &best);
    Noise other = best.noise;
    other.drift_is_local = !other.drift_is_local;
    if (!chunks->steady)
        try_noise(chunks, other, &best);
    if (best.deviance < simpler.deviance + DRIFT_EVIDENCE)
        refine(chunks, shortest, &best);
    return best;
}

static double chunk_deviance(Window *window, Noise noise)
{
    Likelihood part = window_likelihood(window, noise);
    return part.squares + part.log_determinant;
}

/* What the richer noise gains, but for the chunk where it gains most: one element that the chain
 * lacks must not pass for error along the whole line. */
static double widespread_gain(const Chunks *chunks, Estimate simpler, Estimate richer)
{
    double most = 0;
    for (Window *window = chunks->windows; window < chunks->windows + chunks->count; window++)
        most = greater(most, chunk_deviance(window, simpler.noise) -
                                 chunk_deviance(window, richer.noise));
    return simpler.deviance - richer.deviance - most;
}

static Noise likeliest_noise(Chunks *chunks, double spacing, Noise guess)
{
    double shortest = lesser(spacing, LONGEST_REACH / 2);
    Estimate white = scale_to_fit(chunks, (Noise){.white = guess.white});
    Estimate wandering = with_wander(chunks, shortest, white, guess);
    double gain = chunks->count < SPARE_CHUNKS ? white.deviance - wandering.deviance
                                               : widespread_gain(chunks, white, wandering);
    if (!(gain > WANDER_EVIDENCE))
        return white.noise;
    if (chunks->count < 2)
        return wandering.noise;
    Estimate drifting = with_drift(chunks, shortest, wandering, guess);
    return widespread_gain(chunks, wandering, drifting) > DRIFT_EVIDENCE ? drifting.noise
                                                                         : wandering.noise;
}

/* The noise with as much creep as the samples cannot rule out. */
static Noise roughest_noise(Chunks *chunks, Noise likeliest)
{
    double allowed = scale_to_fit(chunks, likeliest).deviance + UNREFUTED;
    double total = hypot(likeliest.white, likeliest.wander);
    Noise roughest = likeliest;
    for (int step = CREEP_STEPS; likeliest.drift == 0 && step >= 0; step--) {
        Noise trial = likeliest;
        trial.drift = MOST_CREEP * total * pow(CREEP_RATIO, -step);
        trial.drift_reach = CREEP_REACH;
        Estimate estimate = scale_to_fit(chunks, trial);
        if (estimate.deviance > allowed)
            break;
        roughest = estimate.noise;
    }
    /* Student's t at 95 % is about this much wider than the normal distribution. */
    return scaled_noise(roughest, 1 + STUDENT_TERM / greater(chunks->freedom, 1));
}

static bool open_chunks(Context *context, Pool *pool, const LevelRules *rules,
                        const Samples *samples, const LevelChain *chain, Noise noise,
                        Chunks *chunks)
{
    Samples measured;
    return measured_samples(pool, samples, &measured)
               ? make_chunks(context, pool, rules, &measured, chain, noise, chunks)
               : FAIL_MEMORY(context);
}

bool estimate_noise(Context *context, const LevelRules *rules, const Samples *samples,
                    const LevelChain *chain, Noise *noise, double *freedom)
{
    Pool scratch = {.owner = &context->pool};
    Chunks chunks;
    bool done = open_chunks(context, &scratch, rules, samples, chain, *noise, &chunks);
    if (done) {
        *noise = likeliest_noise(&chunks, samples->spacing, *noise);
        *freedom = chunks.freedom;
    }
    pool_free(&scratch);
    return done;
}

bool allow_for_unseen_noise(Context *context, const LevelRules *rules, const Samples *samples,
                            const LevelChain *chain, Noise *noise)
{
    Pool scratch = {.owner = &context->pool};
    Chunks chunks;
    bool done = open_chunks(context, &scratch, rules, samples, chain, *noise, &chunks);
    if (done)
        *noise = roughest_noise(&chunks, *noise);
    pool_free(&scratch);
    return done;
}

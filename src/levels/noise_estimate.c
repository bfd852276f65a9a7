#include "levels/noise_estimate.h"

#include "levels/window.h"

#define LEAST_WHITE 5e-5    /* m; coordinates are seldom written more finely */
#define LONGEST_REACH 48.0  /* m, of wear and multipath */
#define SHORTEST_DRIFT 20.0 /* m; anything shorter is left to the wander */
#define LONGEST_DRIFT 300.0 /* m; a curve of any railway shows within this */
#define SMOOTHEST 1000.0 /* a smooth part over the white one; beyond it the filter loses digits */

/* Gains and losses in -2 log likelihood. */
#define WANDER_EVIDENCE 10.0 /* two idle parameters gain so much in under 1 % of lines */
#define DRIFT_EVIDENCE 5.0   /* less, as a fit takes in most of a drift */
#define REFINED_GAIN 0.3     /* a smaller one is far within the estimate's own scatter */
#define UNREFUTED 2.0        /* a noise is then still a third as likely */

/* In m; tamping smooths a track up to about this, and lets the rest creep. */
#define CREEP_REACH 50.0
#define MOST_CREEP 5.0  /* times the error that does show */
#define CREEP_RATIO 1.5 /* between the sizes that are tried */
#define CREEP_STEPS 9   /* down to an eighth of that error, which changes nothing */
/* Student's t at 95 % is about 1 + this / freedom times the normal value. */
#define STUDENT_TERM 1.5
/* Local scales are estimates too. In simulation, a fit weighed by them errs by a tenth more. */
#define SCALE_DOUBT 1.1

/* m; at this error a parameter costs what the rules say, and at a smaller one more. */
#define COSTED_ERROR 0.01
#define CHUNK_LEVELS 5      /* two curves with their straights; the time goes with its square */
#define CHUNK_SAMPLES 1000  /* many times the longest drift's reach, at the usual spacing */
#define CHUNK_PRECISION 0.1 /* in the sum of squares; the likelihood takes out what is left */
#define LEAST_OVERHANG 1.0  /* m of its last level that a chunk keeps, so that it has a length */
#define SPARE_CHUNKS 4      /* with fewer, wander needs the evidence of all */
#define MAX_SAMPLES 6000    /* give the white noise within 1 % */
#define MAX_CHUNKS 64       /* bounds the time where levels have few samples */

_Static_assert(CHUNK_LEVELS <= MAX_MODEL_LEVELS, "a model holds a chunk");

/* Where the search for a smooth part starts: weak and strong, short and long. Sizes are over that
 * of the simpler noise. */
typedef struct {
    double size, reach;
} SmoothStart;

static const SmoothStart WANDER_STARTS[] = {{.size = 0.3, .reach = LONGEST_REACH / 8},
                                            {.size = 2, .reach = LONGEST_REACH / 8},
                                            {.size = 0.3, .reach = LONGEST_REACH / 2},
                                            {.size = 2, .reach = LONGEST_REACH / 2}};
static const SmoothStart DRIFT_STARTS[] = {{.size = 0.4, .reach = LONGEST_DRIFT / 4},
                                           {.size = 2, .reach = LONGEST_DRIFT / 2}};

/* Stretches spread over the line, each linearised once about its own best fit. */
typedef struct {
    Window *windows;
    size_t count;
    double freedom;
    bool steady; /* every sample has the scale 1 */
} Chunks;

/* Of a chunk that starts at station `from` on level `first`: its last level, and where it ends. */
static size_t chunk_end(const Samples *samples, const LevelChain *chain, size_t first, double from,
                        double *to)
{
    const Level *levels = chain->items;
    size_t beyond = sample_at(samples, from) + CHUNK_SAMPLES, last = first;
    double limit = beyond < samples->list.count ? samples->list.items[beyond].station : INFINITY;
    while (last + 1 < chain->count && last + 1 - first < CHUNK_LEVELS &&
           (last == first ? levels[last].end : levels[last + 1].start) < limit)
        last++;
    const Level *level = &levels[last];
    /* Chunks part in the middle of a level, so that each ramp has data on both sides. */
    bool is_shared = last > first && last + 1 < chain->count;
    double latest = is_shared ? (level->start + level->end) / 2 : level->end;
    double earliest = greater(level->start, from) + lesser(LEAST_OVERHANG, level_length(level));
    *to = clamp(limit, earliest, latest);
    return last;
}

static bool make_chunks(Context *context, Pool *pool, const LevelRules *rules,
                        const Samples *samples, const LevelChain *chain, Noise noise,
                        Chunks *chunks)
{
    *chunks = (Chunks){.windows = POOL_NEW(pool, Window, MAX_CHUNKS),
                       .steady = samples_are_steady(samples)};
    if (!chunks->windows)
        return FAIL_MEMORY(context);
    const Level *levels = chain->items;
    size_t taken = 0, first = 0;
    double from = levels[0].start, to = from;
    while (first < chain->count && chunks->count < MAX_CHUNKS) {
        size_t last = chunk_end(samples, chain, first, from, &to);
        /* The samples are taken evenly along the line. */
        if (taken * samples->list.count <= sample_at(samples, from) * MAX_SAMPLES) {
            Window *window = &chunks->windows[chunks->count];
            *window = (Window){.pool = pool, .rules = rules};
            TRY(window_open(context, window, samples, &levels[first], last + 1 - first, from, to,
                            noise));
            window_solve(window, &window->model, CHUNK_PRECISION, INFINITY);
            taken += window->sample_count;
            if (window->sample_count > window->model.parameter_count)
                chunks->count++;
        }
        if (last + 1 == chain->count && to >= levels[last].end)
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
        return (Estimate){.noise = noise};
    double scale = greater(squares / chunks->freedom, square(LEAST_WHITE / noise.white));
    return (Estimate){.noise = scaled_noise(noise, sqrt(scale)),
                      .deviance = squares / scale + chunks->freedom * log(scale) + logarithms};
}

/* Keeps the trial if it is likelier than the best. False unless it is so by enough to go on. */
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

/* Repeats a move for as long as it gains. False if it never did. */
static bool try_move(Chunks *chunks, Move move, double factor, double shortest, Estimate *best)
{
    double size = move.wander || move.reach ? best->noise.wander : best->noise.drift;
    bool gained = false;
    while (size > 0 && try_noise(chunks, moved(best->noise, move, factor, shortest), best))
        gained = true;
    return gained;
}

/* A pattern search over the proportions. Size and reach also move together, as only the smooth
 * part's slope may show. */
static void refine(Chunks *chunks, double shortest, Estimate *best)
{
    static const Move MOVES[] = {{.wander = 1}, {.wander = 1, .reach = 1},      {.reach = 1},
                                 {.drift = 1},  {.drift = 1, .drift_reach = 1}, {.drift_reach = 1}};
    static const double FACTORS[] = {1.6, 1.2}; /* the last leaves each within a tenth */
    for (size_t i = 0; i < COUNT_OF(FACTORS); i++) {
        size_t idle = 0; /* moves since the last that gained, with that one */
        for (size_t next = 0; idle < COUNT_OF(MOVES); next++) {
            Move move = MOVES[next % COUNT_OF(MOVES)];
            bool gained = try_move(chunks, move, FACTORS[i], shortest, best);
            if (!gained || next == 0)
                gained |= try_move(chunks, move, 1 / FACTORS[i], shortest, best);
            idle = gained ? 1 : idle + 1;
        }
    }
}

static Estimate with_wander(Chunks *chunks, double shortest, Estimate white, Noise guess)
{
    Estimate best = {.noise = white.noise, .deviance = INFINITY};
    if (guess.wander > 0)
        try_noise(chunks,
                  (Noise){.white = guess.white, .wander = guess.wander, .reach = guess.reach},
                  &best);
    for (size_t i = 0; i < COUNT_OF(WANDER_STARTS); i++) {
        Noise start = {.white = white.noise.white,
                       .wander = white.noise.white * WANDER_STARTS[i].size,
                       .reach = greater(WANDER_STARTS[i].reach, shortest)};
        try_noise(chunks, start, &best);
    }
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

/* A wander that stands for two parts lies between them. So this starts a drift somewhat larger and
 * longer, and a wander much smaller and shorter. */
static Noise wander_as_drift(Noise noise, double shortest)
{
    return (Noise){.white = noise.white,
                   .wander = noise.wander / 5,
                   .reach = greater(noise.reach / 3, shortest),
                   .drift = 1.5 * noise.wander,
                   .drift_reach = greater(2 * noise.reach, SHORTEST_DRIFT)};
}

/* The drift may be new to the simpler noise, or take over what that held as wander. */
static Estimate with_drift(Chunks *chunks, double shortest, Estimate simpler, Noise guess)
{
    Estimate best = {.noise = simpler.noise, .deviance = INFINITY};
    Noise base = simpler.noise;
    double total = hypot(base.white, base.wander);
    if (guess.drift > 0)
        try_noise(chunks, guess, &best);
    for (size_t i = 0; i < COUNT_OF(DRIFT_STARTS); i++) {
        base.drift = total * DRIFT_STARTS[i].size;
        base.drift_reach = DRIFT_STARTS[i].reach;
        try_noise(chunks, base, &best);
    }
    if (base.wander > 0)
        try_noise(chunks, wander_as_drift(base, shortest), &best);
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
    /* A wander within one spacing cannot be told from white noise. */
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

    double student = 1 + STUDENT_TERM / greater(chunks->freedom, 1);
    return scaled_noise(roughest, chunks->steady ? student : SCALE_DOUBT * student);
}

static bool open_chunks(Context *context, Pool *pool, const LevelRules *rules,
                        const Samples *samples, const LevelChain *chain, Noise noise,
                        Chunks *chunks)
{
    Samples measured;
    if (!measured_samples(pool, samples, &measured))
        return FAIL_MEMORY(context);
    return make_chunks(context, pool, rules, &measured, chain, noise, chunks);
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

static double chunk_misfit(Window *window, Noise noise)
{
    Likelihood likelihood = window_likelihood(window, noise);
    double logarithms = 0, count = 0;
    for (size_t i = 0; i < window->sample_count; i++)
        if (window->samples[i].weight > 0) {
            logarithms -= 2 * log(window->filters.items[i].scale * COSTED_ERROR);
            count++;
        }
    return likelihood.squares + likelihood.freedom * logarithms / greater(count, 1);
}

bool measure_misfit(Context *context, const LevelRules *rules, const Samples *samples,
                    const LevelChain *chain, Noise noise, double *misfit)
{
    Pool scratch = {.owner = &context->pool};
    Chunks chunks;
    bool done = open_chunks(context, &scratch, rules, samples, chain, noise, &chunks);
    *misfit = 0;
    for (size_t i = 0; done && i < chunks.count; i++)
        *misfit += chunk_misfit(&chunks.windows[i], noise);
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

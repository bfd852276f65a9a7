#include "fit/noise.h"

#include "fit/window.h"

#define LEAST_WHITE 5e-5     /* m; coordinates are seldom written more finely */
#define LONGEST_REACH 48.0   /* m; anything smoother is geometry */
#define WANDER_EVIDENCE 10.0 /* gain in -2 log likelihood that shows the smooth part is real */
#define CHUNK_LEVELS 5
#define CHUNK_SAMPLES 1000
#define MAX_SAMPLES 8000
#define MAX_CHUNKS 64

void noise_filters(Noise noise, const Sample *samples, size_t count, Filter *filters)
{
    /* The state's covariance less the stationary one, which merely decays between samples. */
    double a = 0, b = 0, c = 0;
    for (size_t i = 0; i < count; i++) {
        Filter *filter = &filters[i];
        double weight = samples[i].weight;
        *filter = (Filter){.scale = sqrt(weight) / noise.white};
        if (noise.wander == 0)
            continue;
        double t = i ? greater(samples[i].station - samples[i - 1].station, 0) / noise.reach : 0;
        double decay = exp(-t), p = decay * (1 + t), q = decay * t, r = decay * (1 - t);
        double next_a = p * p * a + 2 * p * q * b + q * q * c;
        double next_b = -p * q * a + (p * r - q * q) * b + q * r * c;
        c = q * q * a - 2 * q * r * b + r * r * c;
        double variance = next_a + square(noise.wander);
        double precision = weight / (weight * variance + square(noise.white));
        *filter = (Filter){
            {{p, q}, {-q, r}}, {variance * precision, next_b * precision}, sqrt(precision)};
        a = next_a - variance * filter->gain[0];
        b = next_b - variance * filter->gain[1];
        c -= next_b * filter->gain[1];
    }
}

/* Stretches spread over the line, each linearised once about its own best fit. */
typedef struct {
    Window *windows;
    size_t count;
} Chunks;

static bool make_chunks(Context *context, Pool *pool, const Samples *samples, const Plan *plan,
                        Noise noise, Chunks *chunks)
{
    *chunks = (Chunks){POOL_NEW(pool, Window, MAX_CHUNKS), 0};
    if (!chunks->windows)
        return FAIL_MEMORY(context);
    const Level *levels = plan->levels.items;
    size_t total = plan->levels.count, taken = 0, first = 0, most = samples->list.count;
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
            *window = (Window){.pool = pool};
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

/* -2 log restricted likelihood, at the best scale of `noise`, which is set to it. */
static double deviance(Chunks *chunks, Noise *noise)
{
    double squares = 0, logarithms = 0, freedom = 0;
    for (size_t i = 0; i < chunks->count; i++) {
        Likelihood part = window_likelihood(&chunks->windows[i], *noise);
        squares += part.squares;
        logarithms += part.log_determinant;
        freedom += part.freedom;
    }
    if (freedom < 1)
        return 0;
    double scale = greater(squares / freedom, square(LEAST_WHITE / noise->white));
    noise->white *= sqrt(scale);
    noise->wander *= sqrt(scale);
    return squares / scale + freedom * log(scale) + logarithms;
}

static bool try_noise(Chunks *chunks, Noise trial, Noise *best, double *least)
{
    double value = deviance(chunks, &trial);
    if (!(value < *least - 0.01))
        return false;
    *least = value;
    *best = trial;
    return true;
}

/* A pattern search over the two ratios that matter; the scale follows in closed form. */
static void refine(Chunks *chunks, double shortest, Noise *best, double *least)
{
    static const double MOVES[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}};
    for (int halvings = 0; halvings < 3; halvings++) {
        double factor = pow(2, 1.0 / (1 << halvings));
        for (size_t move = 0, failures = 0; failures < COUNT_OF(MOVES);) {
            Noise trial = {
                best->white, best->wander * pow(factor, MOVES[move][0]),
                clamp(best->reach * pow(factor, MOVES[move][1]), shortest, LONGEST_REACH)};
            if (trial.wander < 300 * trial.white && try_noise(chunks, trial, best, least)) {
                failures = 0;
            } else {
                failures++;
                move = (move + 1) % COUNT_OF(MOVES);
            }
        }
    }
}

static void maximise_likelihood(Chunks *chunks, double spacing, Noise *noise)
{
    Noise white = {noise->white, 0, 0};
    double white_deviance = deviance(chunks, &white), least = INFINITY;
    double shortest = lesser(spacing, LONGEST_REACH / 2);
    Noise best = white;
    for (int i = 0; i < 4; i++) {
        Noise trial = {white.white, white.white * (i % 2 ? 2 : 0.3),
                       greater(i / 2 ? 24 : 6, shortest)};
        try_noise(chunks, trial, &best, &least);
    }
    if (least < white_deviance)
        refine(chunks, shortest, &best, &least);
    *noise = least < white_deviance - WANDER_EVIDENCE ? best : white;
}

bool estimate_noise(Context *context, const Samples *samples, const Plan *plan, Noise *noise)
{
    Pool scratch = {.owner = &context->pool};
    Chunks chunks;
    bool done = make_chunks(context, &scratch, samples, plan, *noise, &chunks);
    if (done)
        maximise_likelihood(&chunks, samples->spacing, noise);
    pool_free(&scratch);
    return done;
}

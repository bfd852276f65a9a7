/* Levels with samples on them, and dense algebra, all computed apart from the code under test. */
#ifndef TA_TESTS_UNIT_MADE_LEVELS_H
#define TA_TESTS_UNIT_MADE_LEVELS_H

#include "testing.h"

#include "levels/window.h"

#include <string.h>

/* A straight, a curve with two ramps, a straight, and an arc that meets it directly. */
static const Level BEND[] = {{.start = 0, .end = 200, .straight = true},
                             {.start = 280, .end = 460, .curvature = 1 / 800.0},
                             {.start = 520, .end = 700, .straight = true},
                             {.start = 700, .end = 900, .curvature = -1 / 1500.0, .bare = true}};

/* A test that is given a context, whose pool it may use. */
#define CONTEXT_TEST(name)                                                                         \
    static void name##_in(Context *context);                                                       \
    TEST(name)                                                                                     \
    {                                                                                              \
        Context context = {0};                                                                     \
        name##_in(&context);                                                                       \
        pool_free(&context.pool);                                                                  \
    }                                                                                              \
    static void name##_in(Context *context)

static inline double cost_per_part(const Model *model, LineTraits traits)
{
    (void)traits;
    double cost = 0;
    for (size_t i = 0; i < model->count; i++)
        cost += (model->levels[i].straight ? 15 : 30) + (i > 0 && !model->levels[i].bare ? 15 : 0);
    return cost;
}

static inline double no_oddness(const Model *model, LineTraits traits)
{
    (void)model;
    (void)traits;
    return 0;
}

static inline double any_ramp_length(double from_curvature, double to_curvature)
{
    (void)from_curvature;
    (void)to_curvature;
    return 60;
}

static inline void no_priors(const Model *model, Matrix normal)
{
    (void)model;
    (void)normal;
}

/* Plain least squares, with no belief about railways. */
static const LevelRules NEUTRAL_RULES = {.greatest_curvature = 0.2,
                                         .structure_cost = cost_per_part,
                                         .oddness = no_oddness,
                                         .usual_ramp_length = any_ramp_length,
                                         .add_priors = no_priors};

static inline Model model_of(const Level *levels, size_t count)
{
    Model model = {.count = count};
    memcpy(model.levels, levels, count * sizeof *levels);
    model_number_parameters(&model);
    return model;
}

static inline Model moved_by(Model model, size_t parameter, double amount)
{
    double step[QP_MAX] = {0};
    step[parameter] = amount;
    model_move(&model, step);
    return model;
}

/* For central differences: small beside the parameter, and large beside rounding. */
static inline double probe_of(const Model *model, size_t parameter)
{
    if (!model->start_held && parameter == START_TURN)
        return 1e-6;
    for (size_t i = 0; i < model->count; i++)
        if (model->index[i].curvature == parameter)
            return 1e-8;
    return 1e-3;
}

static inline LevelChain chain_of(Context *context, const Level *levels, size_t count)
{
    LevelChain chain = {0};
    for (size_t i = 0; i < count; i++)
        assert_true(LIST_PUSH(&context->pool, chain, levels[i]));
    return chain;
}

static inline double ramp_value(Shape shape, double t)
{
    switch (shape) {
    case SHAPE_BLOSS:
        return t * t * (3 - 2 * t);
    case SHAPE_COSINE:
        return (1 - cos(PI * t)) / 2;
    case SHAPE_SINE:
        return t - sin(2 * PI * t) / (2 * PI);
    case SHAPE_HELMERT:
        return t < 0.5 ? 2 * t * t : 1 - 2 * square(1 - t);
    default:
        return t;
    }
}

static inline double curvature_at(const Level *levels, size_t count, double station)
{
    const Level *level = levels;
    while (level + 1 < levels + count && station > level->end)
        level++;
    if (level == levels || station >= level->start)
        return level->curvature;
    double share = ramp_value(level->shape, (station - level[-1].end) / ramp_length(level));
    return level[-1].curvature + share * (level->curvature - level[-1].curvature);
}

#define STEPS_PER_METRE 50 /* of the midpoint rule; joints lie on whole steps */

/* Samples without error, a whole number of metres apart, by summing the curvature twice. */
static inline Samples samples_on(Context *context, const Level *levels, size_t count, int spacing)
{
    Samples samples = {.span = spacing, .spacing = spacing};
    samples.list.capacity = (size_t)(levels[count - 1].end / spacing) + 1;
    samples.list.items = POOL_NEW(&context->pool, Sample, samples.list.capacity);
    double ordinate = 0, slope = 0, step = 1.0 / STEPS_PER_METRE;
    for (int i = 0; i <= lround(levels[count - 1].end * STEPS_PER_METRE); i++) {
        Sample sample = {
            .station = (double)i / STEPS_PER_METRE, .ordinate = ordinate, .weight = 1, .scale = 1};
        if (i % (spacing * STEPS_PER_METRE) == 0)
            assert_true(LIST_PUSH(&context->pool, samples.list, sample));
        double turn = step * curvature_at(levels, count, sample.station + step / 2);
        ordinate += step * (slope + turn / 2);
        slope += turn;
    }
    return samples;
}

static inline void add_white_noise(Samples *samples, double sigma, Random *random)
{
    for (size_t i = 0; i < samples->list.count; i++) {
        Sample *sample = &samples->list.items[i];
        double error = sigma * random_normal(random);
        sample->ordinate += error;
        sample->offset += error;
    }
}

static inline Window window_on(Context *context, const LevelRules *rules, const Samples *samples,
                               const Level *levels, size_t count, Noise noise)
{
    Window window = {.pool = &context->pool, .rules = rules};
    assert_true(window_open(context, &window, samples, levels, count, levels[0].start,
                            levels[count - 1].end, noise));
    return window;
}

static inline void assert_levels(const Level *levels, const Level *expected, size_t count,
                                 double metres, double share)
{
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(levels[i].straight, expected[i].straight);
        assert_near(levels[i].start, expected[i].start, metres);
        assert_near(levels[i].end, expected[i].end, metres);
        assert_near(levels[i].curvature, expected[i].curvature,
                    share * fabs(expected[i].curvature));
    }
}

static inline double matern(double size, double reach, double distance)
{
    return size == 0 ? 0 : square(size) * (1 + distance / reach) * exp(-distance / reach);
}

static inline double dense_covariance(Noise noise, const Sample *a, const Sample *b)
{
    double distance = fabs(a->station - b->station), scales = a->scale * b->scale;
    return (a == b ? square(noise.white) * scales / a->weight : 0) +
           matern(noise.wander, noise.reach, distance) * (noise.wander_is_steady ? 1 : scales) +
           matern(noise.drift, noise.drift_reach, distance) * (noise.drift_is_local ? scales : 1);
}

/* Inverts a positive definite matrix in place by Gauss and Jordan. Returns its log determinant. */
static inline double invert(double *matrix, size_t size)
{
    double log_determinant = 0;
    for (size_t k = 0; k < size; k++) {
        double *pivot_row = &matrix[k * size], pivot = pivot_row[k];
        log_determinant += log(pivot);
        pivot_row[k] = 1;
        for (size_t j = 0; j < size; j++)
            pivot_row[j] /= pivot;
        for (size_t i = 0; i < size; i++) {
            if (i == k)
                continue;
            double factor = matrix[i * size + k];
            matrix[i * size + k] = 0;
            for (size_t j = 0; j < size; j++)
                matrix[i * size + j] -= factor * pivot_row[j];
        }
    }
    return log_determinant;
}

/* Sets `normal`, which is `width` square, to R' C^-1 R for the rows R of the samples that are no
 * markers and their covariance C. Returns the log determinant of C. */
static inline double dense_normal(Context *context, const Samples *samples, Noise noise,
                                  const double *rows, size_t width, double *normal)
{
    const Sample *items = samples->list.items;
    size_t *used = POOL_NEW(&context->pool, size_t, samples->list.count), count = 0;
    for (size_t i = 0; i < samples->list.count; i++)
        if (items[i].weight > 0)
            used[count++] = i;
    double *inverse = POOL_NEW(&context->pool, double, count *count);
    for (size_t i = 0; i < count * count; i++)
        inverse[i] = dense_covariance(noise, &items[used[i / count]], &items[used[i % count]]);
    double log_determinant = invert(inverse, count);
    for (size_t cell = 0; cell < width * width; cell++) {
        normal[cell] = 0;
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < count; j++)
                normal[cell] += rows[used[i] * width + cell / width] * inverse[i * count + j] *
                                rows[used[j] * width + cell % width];
    }
    return log_determinant;
}

#endif

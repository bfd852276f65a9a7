#include "levels/window.h"

#include "levels/development.h"

#include <string.h>

/* Information, in units of a parameter's scale, that keeps one the data do not fix finite. */
#define VAGUE_PRIOR 1e-2

/* The scales of parameters. Each ends a step about where the linear model stops being a guide. */
#define LINEAR_SCALE 1e4 /* of the start's ordinate and slope, which are linear: no limit */
/* In 1/m, plus its own size, so that a flat arc can become a usual one. */
#define CURVATURE_SCALE 1e-3
/* In m, plus its ramp's length, so that a bare joint passes a few samples. */
#define JOINT_SCALE 10.0
#define JOINT_LEVEL_SHARE 0.25 /* of the shorter level beside it, if that is more than the ramp */

#define LANES 8 /* two registers of AVX2 */

/* Sums run in fixed lanes, so wider registers give the same result. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

bool window_open(Context *context, Window *window, const Samples *samples, const Level *levels,
                 size_t count, double from, double to, Noise noise)
{
    Model *model = &window->model;
    memset(model, 0, sizeof *model);
    memcpy(model->levels, levels, count * sizeof *levels);
    model->count = count;
    model->levels[0].start = from;
    model->levels[count - 1].end = to;
    model_number_parameters(model);

    /* The margin keeps the samples at the very ends of a line, whose feet move a little. */
    size_t first = sample_at(samples, from - samples->span / 2);
    size_t size = sample_at(samples, to + samples->span / 2) - first;
    window->samples = &samples->list.items[first];
    window->sample_count = size;
    window->noise = noise;
    size_t widest = PARAMETERS_PER_LEVEL * (count + MOST_NEW_LEVELS) + 1;
    size_t cells = size * widest + 1; /* never 0, so that the lists have memory */
    if (!LIST_RESERVE(window->pool, window->filters, size + 1) ||
        !LIST_RESERVE(window->pool, window->stations, size + 1) ||
        !LIST_RESERVE(window->pool, window->rows, cells) ||
        !LIST_RESERVE(window->pool, window->whitened, cells))
        return FAIL_MEMORY(context);
    noise_filters(noise, window->samples, size, window->filters.items);
    if (size >= 2) {
        const Sample *pair = window->samples;
        model->slope = (pair[1].ordinate - pair[0].ordinate) / (pair[1].station - pair[0].station);
        model->ordinate = pair->ordinate - model->slope * (pair->station - from);
    }
    return true;
}

bool try_window_rows(Window *window, const Model *model)
{
    if (model->embedding)
        return model->embedding->try_rows(model, window->samples, window->places,
                                          window->sample_count, window->rows.items,
                                          window->stations.items);
    developed_rows(model, window->samples, window->sample_count, window->rows.items);
    return true;
}

/* The estimate of one smooth part of the error, for each column. */
typedef struct {
    double value[QP_MAX], slope[QP_MAX];
} PartState;

/* Takes the part's predicted share out of `innovations`. */
static inline void predict_part(KalmanPart part, size_t width, PartState *restrict state,
                                double *restrict innovations)
{
    for (size_t j = 0; j < width; j++) {
        double value = part.carry[0][0] * state->value[j] + part.carry[0][1] * state->slope[j];
        state->slope[j] = part.carry[1][0] * state->value[j] + part.carry[1][1] * state->slope[j];
        state->value[j] = value;
        innovations[j] -= part.size * value;
    }
}

static inline void correct_part(KalmanPart part, size_t width, PartState *restrict state,
                                const double *restrict innovations)
{
    for (size_t j = 0; j < width; j++) {
        state->value[j] += part.gain[0] * innovations[j];
        state->slope[j] += part.gain[1] * innovations[j];
    }
}

/* Whitens the rows into columns, so that their products run along memory. */
static inline void whiten(Window *window, size_t width)
{
    size_t count = window->sample_count;
    bool wanders = window->noise.wander > 0, drifts = window->noise.drift > 0;
    PartState wander = {.value = {0}}, drift = {.value = {0}};
    double innovations[QP_MAX];
    for (size_t i = 0; i < count; i++) {
        const KalmanStep *filter = &window->filters.items[i];
        for (size_t j = 0; j < width; j++)
            innovations[j] = window->rows.items[i * width + j];
        if (wanders)
            predict_part(filter->wander, width, &wander, innovations);
        if (drifts)
            predict_part(filter->drift, width, &drift, innovations);
        if (wanders)
            correct_part(filter->wander, width, &wander, innovations);
        if (drifts)
            correct_part(filter->drift, width, &drift, innovations);
        for (size_t j = 0; j < width; j++)
            window->whitened.items[j * count + i] = innovations[j] * filter->scale;
    }
}

static inline double product(const double *a, const double *b, size_t count)
{
    double sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    for (size_t lane = 1; lane < LANES; lane++)
        sums[0] += sums[lane];
    return sums[0];
}

WIDE static void normal_equations(Window *window, size_t size, Matrix normal)
{
    whiten(window, size + 1);
    size_t count = window->sample_count, starts[QP_MAX];
    for (size_t j = 0; j <= size; j++) {
        const double *column = &window->whitened.items[j * count];
        /* A parameter moves nothing before its own place. */
        starts[j] = 0;
        while (starts[j] < count && column[starts[j]] == 0)
            starts[j]++;
        for (size_t k = 0; k <= j; k++) {
            size_t start = starts[j] > starts[k] ? starts[j] : starts[k];
            normal[j][k] =
                product(column + start, &window->whitened.items[k * count + start], count - start);
        }
    }
}

void window_normal_equations(Window *window, size_t size, Matrix normal)
{
    normal_equations(window, size, normal);
}

void parameter_scales(const Model *model, double *scales)
{
    for (size_t j = 0; j < QP_MAX; j++)
        scales[j] = LINEAR_SCALE;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        const LevelIndex *index = &model->index[i];
        scales[index->curvature] = fabs(level->curvature) + CURVATURE_SCALE;
        if (i == 0)
            continue;
        double shorter = lesser(level_length(level - 1), level_length(level));
        double scale = JOINT_SCALE + greater(ramp_length(level), JOINT_LEVEL_SHARE * shorter);
        scales[index[-1].end] = lesser(scales[index[-1].end], scale);
        scales[index->start] = lesser(scales[index->start], scale);
    }
}

/* The factor of the normal equations with their right-hand side. */
static bool try_factorise(Window *window, Matrix factor)
{
    size_t size = window->model.parameter_count;
    double scales[QP_MAX];
    parameter_scales(&window->model, scales);
    window_normal_equations(window, size, factor);
    for (size_t j = 0; j < size; j++)
        factor[j][j] += VAGUE_PRIOR / square(scales[j]) + DIAGONAL_GUARD * factor[j][j];
    return try_cholesky(factor, size);
}

bool try_window_information(Window *window, Matrix factor)
{
    return try_window_rows(window, &window->model) && try_factorise(window, factor);
}

Likelihood window_likelihood(Window *window, Noise noise)
{
    Matrix factor;
    size_t size = window->model.parameter_count;
    window->noise = noise;
    noise_filters(noise, window->samples, window->sample_count, window->filters.items);
    if (!try_factorise(window, factor))
        return (Likelihood){0};
    solve_lower(factor, size, factor[size]);
    double explained = product(factor[size], factor[size], size);
    Likelihood result = {.squares = greater(factor[size][size] - explained, 0),
                         .freedom = -(double)size};
    for (size_t j = 0; j < size; j++)
        result.log_determinant += 2 * log(factor[j][j]);
    for (size_t i = 0; i < window->sample_count; i++)
        if (window->samples[i].weight > 0) {
            result.log_determinant -= 2 * log(window->filters.items[i].scale);
            result.freedom++;
        }
    return result.freedom > 0 ? result : (Likelihood){0};
}

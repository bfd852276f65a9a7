#include "fit/standard_errors.h"

#include "fit/customs.h"
#include "fit/exact_model.h"

#include <string.h>

#define JUDGED_LEVELS 7 /* per window, about as many as its margins have */
#define MARGIN_LEVELS 4 /* on either side: two curves, beyond which a sample tells little */

_Static_assert(JUDGED_LEVELS + 2 * MARGIN_LEVELS <= MAX_MODEL_LEVELS, "a model holds a window");

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The standard error of a linear function of the parameters. */
static double error_of(Matrix factor, size_t size, const double *gradient)
{
    double whitened[QP_MAX], variance = 0;
    memcpy(whitened, gradient, size * sizeof *whitened);
    solve_lower(factor, size, whitened);
    for (size_t j = 0; j < size; j++)
        variance += square(whitened[j]);
    return sqrt(variance);
}

/* Of one parameter less another; NaN if both are held. */
static double error_between(Matrix factor, size_t size, unsigned char from, unsigned char to)
{
    double gradient[QP_MAX] = {0};
    gradient[to] = 1;
    gradient[from] = -1;
    return from == to ? NAN : error_of(factor, size, gradient);
}

static double radius_error(Matrix factor, const Model *model, size_t level)
{
    return error_between(factor, model->parameter_count, HELD, model->index[level].curvature) /
           square(model->levels[level].curvature);
}

/* Fills the evidence of the ramp to a level and of the level itself, and returns the next. */
static Evidence *record_errors(Matrix factor, const Model *model, size_t i, Evidence *evidence)
{
    size_t size = model->parameter_count;
    const LevelIndex *index = &model->index[i];
    double radius = radius_error(factor, model, i);
    if (i > 0 && !model->levels[i].bare)
        *evidence++ =
            (Evidence){.station_error = error_between(factor, size, HELD, index[-1].end),
                       .length_error = error_between(factor, size, index[-1].end, index->start),
                       .radius_error = {radius_error(factor, model, i - 1), radius}};
    if (!model->levels[i].point)
        *evidence++ =
            (Evidence){.station_error = error_between(factor, size, HELD, index->start),
                       .length_error = error_between(factor, size, index->start, index->end),
                       .radius_error = {radius, radius}};
    return evidence;
}

/* Sets the errors at the window's markers from sample `next` up to a station, and returns the next.
 */
static size_t record_lateral_errors(Matrix factor, const Window *window, const Samples *samples,
                                    size_t next, double to, double *lateral_errors)
{
    size_t size = window->model.parameter_count;
    size_t first = (size_t)(window->samples - samples->list.items);
    size_t i = next > first ? next - first : 0;
    for (; i < window->sample_count && window->samples[i].station <= to; i++)
        if (window->samples[i].weight == 0)
            lateral_errors[first + i] = error_of(factor, size, &window->rows.items[i * (size + 1)]);
    return first + i;
}

static bool sweep_errors(Context *context, Window *window, const Samples *samples,
                         const Places *places, Noise noise, const LevelPlan *plan,
                         Alignment *alignment, double *lateral_errors)
{
    const Level *levels = plan->levels.items;
    size_t total = plan->levels.count, next_sample = 0;
    Evidence *evidence = alignment->evidence;
    Matrix factor;
    for (size_t from = 0; from < total; from += JUDGED_LEVELS) {
        size_t first = from - least(from, MARGIN_LEVELS);
        size_t to = least(from + JUDGED_LEVELS, total);
        TRY(open_exact_window(context, window, samples, places, &levels[first],
                              least(to + MARGIN_LEVELS, total) - first, noise,
                              alignment_pose(alignment, levels[first].start)));
        if (!try_window_information(window, factor))
            return FAIL(context, "the points do not determine an alignment");
        for (size_t i = from; i < to; i++)
            evidence = record_errors(factor, &window->model, i - first, evidence);
        next_sample = record_lateral_errors(factor, window, samples, next_sample,
                                            levels[to - 1].end, lateral_errors);
    }
    return true;
}

bool estimate_errors(Context *context, const Samples *samples, const Places *places, Noise noise,
                     const LevelPlan *plan, Alignment *alignment, double *lateral_errors)
{
    Pool scratch = {.owner = &context->pool};
    Window window = {.pool = &scratch, .rules = &PLAN_RULES};
    Samples measured;
    bool done = measured_samples(&scratch, samples, &measured)
                    ? sweep_errors(context, &window, &measured, places, noise, plan, alignment,
                                   lateral_errors)
                    : FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

/* A sample's pull on the line dies away within a few elements. So a window moves along the line,
 * fixing the levels at its rear while those ahead keep them honest. Each window starts from the
 * pose where the fixed part ends, which closes every joint exactly. */
#include "fit/adjust.h"

#include "fit/customs.h"
#include "fit/exact_model.h"
#include "levels/window.h"

#include <string.h>

#define FIXED_PER_WINDOW 7
#define LOOK_AHEAD 7
#define ERROR_MARGIN 4
#define ASTRAY_COST 5.0      /* per sample; a line that follows the track costs about 1 */
#define RESCUE_PRECISION 0.5 /* enough for a start */

typedef struct {
    Context *context;
    Samples *samples;
    const Places *places;
    LevelPlan *plan;
    Noise noise;
    Window window;
    /* Levels and samples beyond these counts have stations that lag by `drift`. */
    size_t levels_reached, samples_reached;
    double drift;
} Sweep;

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Brings the levels before `end`, and their samples, up to date with the drift so far. */
static void reach(Sweep *sweep, size_t end)
{
    Level *levels = sweep->plan->levels.items;
    Sample *samples = sweep->samples->list.items;
    for (; sweep->levels_reached < end; sweep->levels_reached++) {
        Level *level = &levels[sweep->levels_reached];
        level->start += sweep->drift;
        level->end += sweep->drift;
        level->latest_start += sweep->drift;
        level->earliest_end += sweep->drift;
    }
    double limit =
        end == sweep->plan->levels.count ? INFINITY : levels[end - 1].end + sweep->samples->span;
    for (; sweep->samples_reached < sweep->samples->list.count &&
           samples[sweep->samples_reached].station + sweep->drift < limit;
         sweep->samples_reached++)
        samples[sweep->samples_reached].station += sweep->drift;
}

/* Takes the solved window's levels and feet. Its last level's end follows the last sample. */
static void take_solution(Sweep *sweep, size_t first)
{
    const Window *window = &sweep->window;
    const Model *model = &window->model;
    Level *levels = &sweep->plan->levels.items[first], *last = &levels[model->count - 1];
    memcpy(levels, model->levels, model->count * sizeof *levels);
    Sample *samples = sweep->samples->list.items + (window->samples - sweep->samples->list.items);
    size_t width = model->parameter_count + 1;
    double drift = 0;
    for (size_t i = 0; i < window->sample_count; i++) {
        drift = window->stations.items[i] - samples[i].station;
        samples[i].station = i ? greater(window->stations.items[i], samples[i - 1].station + 1e-3)
                               : window->stations.items[i];
        samples[i].offset = window->rows.items[i * width + width - 1];
    }
    for (Sample *rest = samples + window->sample_count;
         rest < sweep->samples->list.items + sweep->samples_reached; rest++)
        rest->station += drift;
    double moved = last->point ? 0 : greater(drift, last->start + MIN_PART_LENGTH - last->end);
    last->end += moved;
    sweep->drift += moved;
}

static Pose pose_at_level(const Model *model, size_t index)
{
    Element elements[2 * MAX_MODEL_LEVELS];
    Level levels[MAX_MODEL_LEVELS];
    memcpy(levels, model->levels, (index + 1) * sizeof *levels);
    levels[index].point = true;
    return element_end(
        &elements[levels_to_elements(levels, index + 1, model_origin(model), elements) - 1]);
}

static bool open_exact(Context *context, Window *window, const Samples *samples,
                       const Places *places, const Level *levels, size_t count, Noise noise,
                       Pose origin)
{
    TRY(window_open(context, window, samples, levels, count, levels[0].start, levels[count - 1].end,
                    noise));
    window->places = places->items + (window->samples - samples->list.items);
    place_model(&window->model, origin);
    return true;
}

/* Solves the first `count` of `start`'s levels in true geometry. */
static bool solve_exact(Sweep *sweep, const Samples *samples, const Model *start, size_t count,
                        double precision)
{
    Model *model = &sweep->window.model;
    TRY(open_exact(sweep->context, &sweep->window, samples, sweep->places, start->levels, count,
                   sweep->noise, model_origin(start)));
    model->start_held = start->start_held;
    model_number_parameters(model);
    window_solve(&sweep->window, model, precision, INFINITY);
    return true;
}

/* The search fits each level among a few neighbours only, so a chain of them may point well off
 * the track, too far for true geometry. The developed plane has no such limit. */
static bool straighten_out(Sweep *sweep, const Samples *samples, Model *start)
{
    Window *window = &sweep->window;
    Model *model = &window->model;
    TRY(window_open(sweep->context, window, samples, start->levels, start->count,
                    start->levels[0].start, start->levels[start->count - 1].end, sweep->noise));
    model->levels[0].fixed |= start->start_held;
    model_number_parameters(model);
    window_solve(window, model, RESCUE_PRECISION, INFINITY);
    model->levels[0].fixed = start->levels[0].fixed;
    memcpy(start->levels, model->levels, start->count * sizeof *start->levels);
    if (!start->start_held) {
        Pose origin = model_origin(start);
        origin.point = point_beside(origin, model->ordinate);
        origin.heading += model->slope;
        place_model(start, origin);
    }
    return true;
}

/* Lays the levels on the track one after another. */
static bool solve_by_degrees(Sweep *sweep, const Samples *samples, Model *start)
{
    const Model *model = &sweep->window.model;
    for (size_t count = 2; count < start->count; count++) {
        TRY(solve_exact(sweep, samples, start, count, RESCUE_PRECISION));
        if (!isfinite(model->cost))
            return true;
        memcpy(start->levels, model->levels, count * sizeof *start->levels);
        place_model(start, model_origin(model));
    }
    return true;
}

static bool solve_window(Sweep *sweep, const Samples *samples, Model *start, double precision)
{
    const Window *window = &sweep->window;
    TRY(solve_exact(sweep, samples, start, start->count, precision));
    if (window->model.cost < ASTRAY_COST * (double)window->sample_count)
        return true;
    Model direct = window->model;
    TRY(straighten_out(sweep, samples, start) && solve_by_degrees(sweep, samples, start) &&
        solve_exact(sweep, samples, start, start->count, precision));
    return window->model.cost <= direct.cost ||
           solve_exact(sweep, samples, &direct, direct.count, precision);
}

static bool sweep_line(Sweep *sweep, double precision)
{
    LevelPlan *plan = sweep->plan;
    Model *model = &sweep->window.model;
    Pose origin = plan->origin;
    for (size_t first = 0;; first += FIXED_PER_WINDOW) {
        size_t end = least(first + FIXED_PER_WINDOW + LOOK_AHEAD, plan->levels.count);
        reach(sweep, end);
        Samples reached = *sweep->samples;
        reached.list.count = sweep->samples_reached;
        Model start = {.count = end - first, .start_held = first > 0};
        place_model(&start, origin);
        memcpy(start.levels, &plan->levels.items[first], start.count * sizeof *start.levels);
        TRY(solve_window(sweep, &reached, &start, precision));
        if (!isfinite(model->cost))
            return FAIL(sweep->context,
                        "no alignment with radii of 2 m or more follows the points");
        take_solution(sweep, first);
        if (first == 0)
            plan->origin = model_origin(model);
        if (end == plan->levels.count)
            return true;
        origin = pose_at_level(model, FIXED_PER_WINDOW);
        TRY(keep_going(sweep->context, 0));
    }
}

bool adjust_plan(Context *context, Samples *samples, const Places *places, Noise noise,
                 double precision, LevelPlan *plan)
{
    Pool scratch = {.owner = &context->pool};
    Sweep sweep = {.context = context,
                   .samples = samples,
                   .places = places,
                   .plan = plan,
                   .noise = noise,
                   .window = {.pool = &scratch, .rules = &PLAN_RULES}};
    bool done = sweep_line(&sweep, precision);
    pool_free(&scratch);
    return done;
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
        *evidence++ = (Evidence){error_between(factor, size, HELD, index[-1].end),
                                 error_between(factor, size, index[-1].end, index->start),
                                 {radius_error(factor, model, i - 1), radius},
                                 .points = 0};
    if (!model->levels[i].point)
        *evidence++ = (Evidence){error_between(factor, size, HELD, index->start),
                                 error_between(factor, size, index->start, index->end),
                                 {radius, radius},
                                 .points = 0};
    return evidence;
}

static bool sweep_errors(Context *context, Window *window, const Samples *samples,
                         const Places *places, Noise noise, const LevelPlan *plan,
                         Alignment *alignment, double *lateral_errors)
{
    const Level *levels = plan->levels.items;
    size_t total = plan->levels.count, next_sample = 0;
    Evidence *evidence = alignment->evidence;
    Matrix factor;
    for (size_t from = 0; from < total; from += FIXED_PER_WINDOW) {
        size_t first = from - least(from, ERROR_MARGIN), to = least(from + FIXED_PER_WINDOW, total);
        TRY(open_exact(context, window, samples, places, &levels[first],
                       least(to + ERROR_MARGIN, total) - first, noise,
                       alignment_pose(alignment, levels[first].start)));
        if (!window_information(window, factor))
            return FAIL(context, "the points do not determine an alignment");
        for (size_t i = from; i < to; i++)
            evidence = record_errors(factor, &window->model, i - first, evidence);
        size_t size = window->model.parameter_count,
               base = (size_t)(window->samples - samples->list.items);
        next_sample = next_sample > base ? next_sample : base;
        for (; next_sample < base + window->sample_count &&
               samples->list.items[next_sample].station <= levels[to - 1].end;
             next_sample++)
            if (samples->list.items[next_sample].weight == 0)
                lateral_errors[next_sample] =
                    error_of(factor, size, &window->rows.items[(next_sample - base) * (size + 1)]);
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

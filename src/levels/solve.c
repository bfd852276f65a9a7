/* Levenberg-Marquardt with bounds on lengths and a watchdog (Chamberlain et al., 1982).
 *
 * Moving a joint shifts the rest of the line by a second-order amount that precise data punish
 * hard, and that the next step takes out again. So a step that raises the cost is given two
 * more before it is taken back. */
#include "levels/window.h"

#include <string.h>

#define MAX_EVALUATIONS 60 /* bounds the time on a model that does not settle */
#define WATCHDOG_STEPS 2   /* one to take that shift out, and one to spare */

/* The damping is the cost of moving a parameter by its scale. It rises faster than it falls, so
 * that a step that failed is not tried again at once. */
#define LEAST_DAMPING 1e-2 /* far under the 1 that a standard error costs */
#define DAMPING_RISE 8.0
#define DAMPING_FALL 3.0
#define MAX_DAMPING_RISES 24 /* for one step: 8^24 is more than a double's digits span */
/* The share of its promised gain, which a step that failed costs afterwards. */
#define FAILED_STEP_SHARE 0.2
#define LEAST_EXTENT 1e-6         /* keeps that cost finite after a step of nothing */
#define MOST_EXTENT_PER_LEVEL 4.0 /* a little over moving each of its parameters by its scale */

#define SHRINK_TO 0.3 /* of a length, in one step; the model is far from linear as one vanishes */
#define NEAR_GREATEST 0.125 /* of the greatest curvature; a modest step gets there from no less */
#define BOUNDS_PER_LEVEL 5  /* its curvature, the two ends of a hold, its ramp and its length */

/* A model is given up when its forecast misses the goal by more than later steps could gain: some
 * times the last change of that forecast, plus a margin in the sum of squares. */
#define FORECAST_CHANGES 4.0
#define FREE_MARGIN 0.5
#define BOUNDED_MARGIN 4.0 /* more, as a bound hides part of the gain from the forecast */

typedef struct {
    double change[QP_MAX];
    double gain;   /* that the linear model promises */
    double extent; /* sum of squares of the changes over their scales */
    bool bounded;
} Step;

static void bound_length(Inequality *inequality, size_t size, unsigned char from, unsigned char to,
                         double length)
{
    memset(inequality->normal, 0, size * sizeof(double));
    inequality->normal[to] = 1;
    inequality->normal[from] = -1;
    inequality->bound = lesser(greater(MIN_PART_LENGTH, SHRINK_TO * length) - length, 0);
}

/* Lets a parameter move freely one way, and by `room` the other. */
static void bound_one_way(Inequality *inequality, size_t size, unsigned char parameter,
                          int free_way, double room)
{
    memset(inequality->normal, 0, size * sizeof(double));
    inequality->normal[parameter] = free_way;
    inequality->bound = lesser(-room, 0);
}

static size_t bound_step(const LevelRules *rules, const Model *model, Inequality *bounds)
{
    size_t count = 0, size = model->parameter_count;
    for (size_t i = 0; i < model->count; i++) {
        const Level *level = &model->levels[i];
        const LevelIndex *index = &model->index[i];

        if (index->curvature != HELD &&
            fabs(level->curvature) > NEAR_GREATEST * rules->greatest_curvature)
            bound_one_way(&bounds[count++], size, index->curvature, level->curvature > 0 ? -1 : 1,
                          rules->greatest_curvature - fabs(level->curvature));
        if (level->held && index->start != HELD)
            bound_one_way(&bounds[count++], size, index->start, -1,
                          level->latest_start - level->start);
        if (level->held && index->end != HELD)
            bound_one_way(&bounds[count++], size, index->end, 1, level->end - level->earliest_end);
        if (i > 0 && !level->bare)
            bound_length(&bounds[count++], size, index[-1].end, index->start, ramp_length(level));
        if (!level->point)
            bound_length(&bounds[count++], size, index->start, index->end, level_length(level));
    }
    return count;
}

static double promised_gain(Matrix normal, size_t size, const double *change)
{
    double gain = 0;
    for (size_t j = 0; j < size; j++) {
        double pull = 2 * normal[size][j] - normal[j][j] * change[j];
        for (size_t k = 0; k < j; k++)
            pull -= 2 * normal[j][k] * change[k];
        gain += pull * change[j];
    }
    return gain;
}

static bool try_step(const LevelRules *rules, const Model *model, Matrix normal, double damping,
                     Step *step)
{
    size_t size = model->parameter_count;
    double scales[QP_MAX];
    Matrix factor;
    parameter_scales(model, scales);
    for (size_t j = 0; j < size; j++) {
        memcpy(factor[j], normal[j], (j + 1) * sizeof(double));
        factor[j][j] += damping / square(scales[j]) + DIAGONAL_GUARD * normal[j][j];
        step->change[j] = normal[size][j];
    }
    if (!try_cholesky(factor, size))
        return false;
    Inequality bounds[BOUNDS_PER_LEVEL * MAX_MODEL_LEVELS];
    size_t bound_count = bound_step(rules, model, bounds);
    int binding = qp_solve(factor, size, bounds, bound_count, step->change);
    if (binding < 0)
        return false;
    step->bounded = binding > 0;
    step->gain = promised_gain(normal, size, step->change);
    step->extent = 0;
    for (size_t j = 0; j < size; j++)
        step->extent += square(step->change[j] / scales[j]);
    return isfinite(step->gain);
}

/* Finds a step that moves no parameter far beyond its scale, raising the damping as needed. */
static bool try_modest_step(const LevelRules *rules, const Model *model, Matrix normal,
                            double *damping, Step *step)
{
    for (int rises = 0; rises < MAX_DAMPING_RISES; rises++) {
        if (try_step(rules, model, normal, *damping, step) &&
            step->extent < MOST_EXTENT_PER_LEVEL * (double)model->count)
            return true;
        *damping *= DAMPING_RISE;
    }
    return false;
}

/* Sets the normal equations and the cost, which is infinite if the model cannot be computed. */
static void evaluate(Window *window, Model *model, Matrix normal)
{
    size_t size = model->parameter_count;
    model->cost = INFINITY;
    if (!try_window_rows(window, model))
        return;
    window_normal_equations(window, size, normal);
    window->rules->add_priors(model, normal);
    if (isfinite(normal[size][size]))
        model->cost = normal[size][size];
}

static double damping_after_failure(double damping, const Step *failed)
{
    return greater(DAMPING_RISE * damping,
                   FAILED_STEP_SHARE * failed->gain / greater(failed->extent, LEAST_EXTENT));
}

static bool is_hopeless(const Step *step, double forecast, double last_forecast, double goal)
{
    double margin = step->bounded ? BOUNDED_MARGIN : FREE_MARGIN;
    return forecast - goal > FORECAST_CHANGES * fabs(last_forecast - forecast) + margin;
}

void window_solve(Window *window, Model *model, double precision, double goal)
{
    Matrix normal;
    Model trial = *model;
    Step step, first_step = {.gain = 0}; /* the first is that from the best model so far */
    double damping = LEAST_DAMPING, last_forecast = INFINITY;
    int failures = 0; /* steps since the best model */
    model->cost = INFINITY;
    for (int evaluations = 0; evaluations < MAX_EVALUATIONS; evaluations++) {
        evaluate(window, &trial, normal);
        bool is_sound = isfinite(trial.cost);
        failures = trial.cost <= model->cost ? 0 : failures + 1;
        if (failures == 0) {
            *model = trial;
        } else if (failures > WATCHDOG_STEPS || !is_sound) {
            damping = damping_after_failure(damping, &first_step);
            trial = *model;
            continue;
        }
        if (!is_sound || !try_modest_step(window->rules, &trial, normal, &damping, &step))
            break;
        double forecast = trial.cost - step.gain;
        if (failures == 0) {
            if (step.gain < precision || is_hopeless(&step, forecast, last_forecast, goal))
                return;
            first_step = step;
            damping = greater(damping / DAMPING_FALL, LEAST_DAMPING);
        }
        last_forecast = forecast;
        model_move(&trial, step.change);
    }
    /* Callers read the rows of the model that they get. */
    evaluate(window, model, normal);
}

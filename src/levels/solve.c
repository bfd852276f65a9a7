/* Levenberg-Marquardt with bounds on lengths and a watchdog (Chamberlain et al., 1982).
 *
 * Moving a joint shifts the rest of the line by a second-order amount that precise data punish
 * hard, and that the next step takes out again. So a step that raises the cost is given two
 * more before it is taken back. */
#include "levels/window.h"

#include <string.h>

#define LEAST_DAMPING 1e-2 /* cost of moving a parameter by its scale */
#define WATCHDOG_STEPS 2
#define MAX_EVALUATIONS 60
#define SHRINK_TO 0.3 /* of a length, in one step */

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
        /* A step may double a curvature, so only a tight one can reach the limit. */
        if (index->curvature != HELD && fabs(level->curvature) > rules->greatest_curvature / 8)
            bound_one_way(&bounds[count++], size, index->curvature, level->curvature > 0 ? -1 : 1,
                          rules->greatest_curvature - fabs(level->curvature));
        if (level->held && index->start != HELD)
            bound_one_way(&bounds[count++], size, index->start, -1,
                          level->latest_start - level->start);
        if (level->held && index->end != HELD)
            bound_one_way(&bounds[count++], size, index->end, 1, level->end - level->earliest_end);
        if (i > 0 && !level->bare)
            bound_length(&bounds[count++], size, index[-1].end, index->start,
                         level->start - level[-1].end);
        if (!level->point)
            bound_length(&bounds[count++], size, index->start, index->end,
                         level->end - level->start);
    }
    return count;
}

static bool find_step(const LevelRules *rules, const Model *model, Matrix normal, double damping,
                      Step *step)
{
    size_t size = model->parameter_count;
    double scales[QP_MAX], *change = step->change;
    Matrix factor;
    Inequality bounds[5 * MAX_MODEL_LEVELS];
    parameter_scales(model, scales);
    for (size_t j = 0; j < size; j++) {
        memcpy(factor[j], normal[j], (j + 1) * sizeof(double));
        factor[j][j] += damping / square(scales[j]) + 1e-14 * normal[j][j];
        change[j] = normal[size][j];
    }
    TRY(cholesky(factor, size));
    int binding = qp_solve(factor, size, bounds, bound_step(rules, model, bounds), change);
    TRY(binding >= 0);
    step->bounded = binding > 0;
    step->gain = step->extent = 0;
    for (size_t j = 0; j < size; j++) {
        double pull = 2 * normal[size][j] - normal[j][j] * change[j];
        for (size_t k = 0; k < j; k++)
            pull -= 2 * normal[j][k] * change[k];
        step->gain += pull * change[j];
        step->extent += square(change[j] / scales[j]);
    }
    return isfinite(step->gain);
}

/* Finds a step that moves no parameter far beyond its scale, raising the damping as needed. */
static bool find_modest_step(const LevelRules *rules, const Model *model, Matrix normal,
                             double *damping, Step *step)
{
    for (int tries = 0; tries < 24; tries++) {
        if (find_step(rules, model, normal, *damping, step) &&
            step->extent < 4 * (double)model->count)
            return true;
        *damping *= 8;
    }
    return false;
}

static bool evaluate(Window *window, Model *model, Matrix normal)
{
    size_t size = model->parameter_count;
    model->cost = INFINITY;
    TRY(try_window_rows(window, model));
    window_normal_equations(window, size, normal);
    window->rules->add_priors(model, normal);
    TRY(isfinite(normal[size][size]));
    model->cost = normal[size][size];
    return true;
}

void window_solve(Window *window, Model *model, double precision, double goal)
{
    Matrix normal;
    Model trial = *model;
    Step step, first_step = {.gain = 0};
    double damping = LEAST_DAMPING, promised = INFINITY;
    model->cost = INFINITY;
    for (int evaluations = 0, failures = 0; evaluations < MAX_EVALUATIONS; evaluations++) {
        bool sound = evaluate(window, &trial, normal);
        if (trial.cost <= model->cost) {
            *model = trial;
            failures = 0;
        } else if (++failures > WATCHDOG_STEPS || !sound) {
            damping =
                greater(8 * damping, 0.2 * first_step.gain / greater(first_step.extent, 1e-6));
            trial = *model;
            continue;
        }
        if (!sound || !find_modest_step(window->rules, &trial, normal, &damping, &step))
            break;
        if (failures == 0) {
            if (step.gain < precision)
                return;
            first_step = step;
        }
        double forecast = trial.cost - step.gain;
        if (forecast - goal > 4 * fabs(promised - forecast) + (step.bounded ? 4 : 0.5) &&
            failures == 0)
            return;
        promised = forecast;
        if (failures == 0)
            damping = greater(damping / 3, LEAST_DAMPING);
        model_move(&trial, step.change);
    }
    /* Callers read the rows of the model that they get. */
    evaluate(window, model, normal);
}

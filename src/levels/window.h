/* Generalised least squares of a model on the samples of one stretch. */
#ifndef TA_LEVELS_WINDOW_H
#define TA_LEVELS_WINDOW_H

#include "levels/noise.h"
#include "levels/rules.h"

#define MOST_NEW_LEVELS 2 /* that a model tried on a window may have beyond the window's own */

/* Share by which a diagonal is raised, so that rounding leaves the matrix positive definite. */
#define DIAGONAL_GUARD 1e-14

/* Start from {.pool = ..., .rules = ...}. Opening it again reuses its memory. */
typedef struct {
    Pool *pool;
    const LevelRules *rules;
    Model model;
    const Sample *samples;
    const void *places; /* of those samples, for a model with an embedding */
    size_t sample_count;
    Noise noise;
    LIST(KalmanStep) filters;
    LIST(double) rows, whitened, stations; /* of the model evaluated last */
} Window;

/* Takes the samples from station `from` to `to`, and a developed model of the levels, cut to that
 * range. After changing which of its quantities are held, number the parameters again. */
bool window_open(Context *context, Window *window, const Samples *samples, const Level *levels,
                 size_t count, double from, double to, Noise noise);

/* Evaluates a model into `rows`. Only an embedded one may be beyond computing. */
bool try_window_rows(Window *window, const Model *model);

/* Of one of its samples, when the model evaluated last is the window's own. */
static inline double window_offset(const Window *window, size_t sample)
{
    size_t size = window->model.parameter_count;
    return window->rows.items[sample * (size + 1) + size];
}

/* The normal equations of the rows evaluated last, with the right-hand side as one more row,
 * whose last entry is the sum of squares. */
void window_normal_equations(Window *window, size_t size, Matrix normal);

/* Sets QP_MAX scales: how far each parameter may move before the linear model fails. */
void parameter_scales(const Model *model, double *scales);

/* Improves `model` until a step gains less than `precision`, and sets its cost. Gives up early
 * when the cost will clearly stay above `goal`. */
void window_solve(Window *window, Model *model, double precision, double goal);

/* The Cholesky factor of the information matrix at the window's own model. */
bool try_window_information(Window *window, Matrix factor);

typedef struct {
    double squares, log_determinant, freedom;
} Likelihood;

/* The terms of the restricted likelihood of the rows evaluated last, under another noise. They
 * are all 0 if the samples leave no freedom. */
Likelihood window_likelihood(Window *window, Noise noise);

#endif

/* Newton's method on a piecewise quadratic, with an exact line search. */
#include "numerics/soft_qp.h"

#include "numerics/roots.h"
#include "numerics/vectors.h"

#include <float.h>
#include <string.h>

/* Newton's method ends once the same bounds stay breached. The cap stops a crawl; every step has
 * lowered the cost, so the last point is the best one found. */
#define MAX_STEPS 40
#define RIDGE 1e-13 /* share added to the diagonal of a sum, to outweigh rounding in it */

/* Negative below the bound, positive above it. */
static double breach(const SoftBound *bound, double value)
{
    if (value < bound->low)
        return value - bound->low;
    return value > bound->high ? value - bound->high : 0;
}

/* By rotations, as forming the sum first would lose H beside the large weight. */
static void add_to_factor(Matrix factor, size_t size, const SoftBound *bound, double weight)
{
    double cosines[QP_MAX], sines[QP_MAX], root = sqrt(weight);
    for (size_t i = 0; i < size; i++) {
        double rest = i < bound->width ? root * bound->normal[i] : 0;
        double *row = factor[i];
        for (size_t j = 0; j < i; j++) {
            double kept = row[j];
            row[j] = cosines[j] * kept + sines[j] * rest;
            rest = cosines[j] * rest - sines[j] * kept;
        }
        double length = sqrt(row[i] * row[i] + rest * rest);
        cosines[i] = row[i] / length;
        sines[i] = rest / length;
        row[i] = length;
    }
}

static bool is_breached(const SoftBound *bound)
{
    return breach(bound, bound->value) != 0 || !(bound->low < bound->high);
}

/* Hundreds of bounds are breached in a conflict. The factor of their own sum stands for them with a
 * row for each unknown, at a fifth of the cost of rotating each in. Equations are left out, as they
 * may be far stiffer than the rest. */
static bool try_add_at_once(const Program *program, Matrix factor)
{
    Matrix sum;
    size_t size = program->size;
    memset(sum, 0, size * sizeof sum[0]);
    for (const SoftBound *bound = program->soft; bound < program->soft + program->soft_count;
         bound++)
        if (bound->low < bound->high && is_breached(bound))
            for (size_t i = 0; i < bound->width; i++)
                if (bound->normal[i] != 0)
                    add_scaled(sum[i], bound->normal, bound->normal[i], i + 1);
    for (size_t i = 0; i < size; i++)
        sum[i][i] += RIDGE * sum[i][i] + DBL_MIN;
    if (!try_cholesky(sum, size))
        return false;
    for (size_t j = 0; j < size; j++) {
        double column[QP_MAX] = {0};
        for (size_t i = j; i < size; i++)
            column[i] = sum[i][j];
        add_to_factor(factor, size, &(SoftBound){.normal = column, .width = size}, program->weight);
    }
    return true;
}

/* The minimum if the bounds that are breached now stayed so. Returns their number, or -1. */
static int newton_point(Program *program, double *x)
{
    Matrix factor;
    int breached = 0;
    const SoftBound *end = program->soft + program->soft_count;
    memcpy(factor, program->factor, program->size * sizeof factor[0]);
    memcpy(x, program->gradient, program->size * sizeof *x);
    for (const SoftBound *bound = program->soft; bound < end; bound++)
        breached += is_breached(bound);
    bool are_added = (size_t)breached > 2 * program->size && try_add_at_once(program, factor);
    for (const SoftBound *bound = program->soft; bound < end; bound++) {
        if (!is_breached(bound))
            continue;
        if (!are_added || !(bound->low < bound->high))
            add_to_factor(factor, program->size, bound, program->weight);
        double nearest = bound->value - breach(bound, bound->value);
        add_scaled(x, bound->normal, program->weight * nearest, bound->width);
    }
    if (qp_solve(factor, program->size, program->hard, program->hard_count, x) < 0)
        return -1;
    return breached;
}

typedef struct {
    const Program *program;
    const SoftBound *touched; /* the first that is breached somewhere along it */
    double slope, curvature;  /* of the quadratic part */
} Ray;

static double slope_at(double share, void *data)
{
    const Ray *ray = data;
    double pull = 0;
    for (const SoftBound *bound = ray->touched; bound; bound = bound->next_touched)
        pull += bound->change * breach(bound, bound->value + share * bound->change);
    return ray->slope + share * ray->curvature + ray->program->weight * pull;
}

/* The share of a step at which the cost is least. */
static double best_share(Program *program, const double *x, const double *step)
{
    Ray ray = {.program = program, .slope = -dot_product(program->gradient, step, program->size)};
    for (size_t j = 0; j < program->size; j++) {
        double at = 0, along = 0;
        for (size_t i = j; i < program->size; i++) {
            at += program->factor[i][j] * x[i];
            along += program->factor[i][j] * step[i];
        }
        ray.slope += at * along;
        ray.curvature += along * along;
    }
    for (size_t i = program->soft_count; i-- > 0;) {
        SoftBound *bound = &program->soft[i];
        if (breach(bound, bound->value) != 0 || breach(bound, bound->value + bound->change) != 0) {
            bound->next_touched = ray.touched;
            ray.touched = bound;
        }
    }
    double share = slope_at(1, &ray) <= 0 ? 1 : bisect(slope_at, &ray, 1, 0);
    return isnan(share) ? 0 : share;
}

/* Whether a bound is on the same side, or met, both before and after its change. */
static bool keeps_side(const SoftBound *bound)
{
    double before = breach(bound, bound->value);
    double after = breach(bound, bound->value + bound->change);
    return bound->low == bound->high || before * after > 0 || (before == 0 && after == 0);
}

int soft_qp_solve(Program *program, double *x)
{
    bool feasible = true;
    int binding = 0;
    memset(x, 0, QP_MAX * sizeof *x);
    for (size_t i = 0; i < program->hard_count; i++)
        feasible &= program->hard[i].bound <= QP_SLACK;
    for (size_t i = 0; i < program->soft_count; i++)
        program->soft[i].value = 0;
    for (int steps = 0; steps < MAX_STEPS; steps++) {
        double step[QP_MAX];
        binding = newton_point(program, step);
        if (binding < 0)
            return -1;
        add_scaled(step, x, -1, program->size);
        bool same_bounds = true;
        for (size_t i = 0; i < program->soft_count; i++) {
            SoftBound *bound = &program->soft[i];
            bound->change = dot_product(bound->normal, step, bound->width);
            same_bounds &= keeps_side(bound);
        }
        /* From a start that breaks the hard bounds, only the whole step is sure to meet them. */
        double share = same_bounds || !feasible ? 1 : best_share(program, x, step);
        add_scaled(x, step, share, program->size);
        for (size_t i = 0; i < program->soft_count; i++)
            program->soft[i].value += share * program->soft[i].change;
        if (same_bounds || share == 0)
            break;
        feasible = true;
    }
    return binding;
}

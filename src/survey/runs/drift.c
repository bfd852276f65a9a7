/* A run shows the track, plus its bias, plus a first-order Gauss-Markov drift, plus white error.
 * Nothing is assumed of the track. The most probable errors are found by turns: each run against
 * the others, and then all together, which the offsets do not see and only the drifts' smoothness
 * decides. Each turn is a tridiagonal system, so the cost is linear however many runs there are. */
#include "survey/runs/drift.h"

#include "base/context.h"
#include "base/sorting.h"

#include <string.h>

#define MAX_TURNS 200 /* a dozen do where the runs cover the same stretch */
#define SETTLED 1e-6  /* m, below the last digit of any survey */

/* The right-hand sides of a run's system: one for each part of the bias, then its offsets. */
enum { OFFSET_SIDE = BIAS_PARTS, SIDES };

/* A row of the system that minimises the sum of weight (x - target)^2 and tie (next x - x)^2. */
typedef struct {
    double weight, tie;
    double sides[SIDES];      /* weight times target, and then the solutions */
    double evidence, against; /* of a run against the others: the weight, and the offset */
} Row;

typedef struct {
    const Comparison *comparison;
    Sum *track; /* at each knot, of the offsets less their errors */
    Row *rows;
    uint32_t *groups; /* by series: one and the same for all that overlap, directly or not */
    double *votes;    /* by series: its say in where its group lies */
    Sum (*centres)[BIAS_PARTS]; /* by group */
} Solver;

/* Thomas's algorithm, written without subtraction so that weak weights survive strong ties. */
static void solve_rows(Row *rows, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const Row *before = &rows[i - 1];
        double carried = before->tie / (before->tie + before->weight);
        rows[i].weight += carried * before->weight;
        for (int side = 0; side < SIDES; side++)
            rows[i].sides[side] += carried * before->sides[side];
    }
    for (int side = 0; side < SIDES; side++)
        rows[count - 1].sides[side] /= rows[count - 1].weight;
    for (size_t i = count - 1; i-- > 0;) {
        double scale = 1 / (rows[i].weight + rows[i].tie);
        for (int side = 0; side < SIDES; side++)
            rows[i].sides[side] =
                scale * (rows[i].sides[side] + rows[i].tie * rows[i + 1].sides[side]);
    }
}

static double tie_of(const DriftSeries *series, double step)
{
    return 1 / (series->rate * step);
}

/* The weight with which a drift is drawn back to the bias. */
static double pull_of(const DriftSeries *series, double step)
{
    return step / (series->rate * square(DRIFT_REACH));
}

static void sum_up_track(const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    memset(solver->track, 0, comparison->knots * sizeof *solver->track);
    for (const DriftSeries *series = comparison->items;
         series < comparison->items + comparison->count; series++)
        for (size_t i = 0; i < series->count; i++)
            add_to_sum(&solver->track[series->first + i], series->weights[i],
                       series->offsets[i] - series->errors[i]);
}

/* The targets of a row, whose smoothed forms are its solutions. */
static void get_targets(const Solver *solver, size_t knot, const Row *row, double targets[SIDES])
{
    targets[BIAS_LEFT] = 1;
    targets[BIAS_EAST] = solver->comparison->normals[knot].east;
    targets[BIAS_NORTH] = solver->comparison->normals[knot].north;
    targets[OFFSET_SIDE] = row->against;
}

static void set_against_others(const Solver *solver, const DriftSeries *series)
{
    double step = solver->comparison->step, targets[SIDES];
    for (size_t i = 0; i < series->count; i++) {
        Row *row = &solver->rows[i];
        Sum all = solver->track[series->first + i], others = all;
        double own = series->weights[i];
        *row = (Row){.weight = pull_of(series, step), .tie = tie_of(series, step)};
        add_to_sum(&others, -own, series->offsets[i] - series->errors[i]);
        if (own == 0 || others.weight <= 0)
            continue;
        row->evidence = own * others.weight / all.weight;
        row->against = series->offsets[i] - others.value / others.weight;
        row->weight += row->evidence;
        get_targets(solver, series->first + i, row, targets);
        for (int side = 0; side < SIDES; side++)
            row->sides[side] = row->evidence * targets[side];
    }
}

/* Least squares on what a drift cannot take up: each target less its solution. */
static void solve_bias(const Solver *solver, DriftSeries *series, double vote)
{
    double normal[BIAS_PARTS][SIDES] = {{0}}, targets[SIDES];
    for (size_t i = 0; i < series->count; i++) {
        const Row *row = &solver->rows[i];
        get_targets(solver, series->first + i, row, targets);
        for (int part = 0; part < BIAS_PARTS; part++)
            for (int side = 0; side < SIDES; side++)
                normal[part][side] +=
                    row->evidence * targets[part] * (targets[side] - row->sides[side]);
    }
    for (int part = 0; part < BIAS_PARTS; part++)
        normal[part][part] += vote / solver->comparison->bias_variance;
    for (int pivot = 0; pivot < BIAS_PARTS; pivot++)
        for (int part = 0; part < BIAS_PARTS; part++) {
            double factor = part == pivot ? 0 : normal[part][pivot] / normal[pivot][pivot];
            for (int side = 0; side < SIDES; side++)
                normal[part][side] -= factor * normal[pivot][side];
        }
    for (int part = 0; part < BIAS_PARTS; part++)
        series->bias[part] = normal[part][OFFSET_SIDE] / normal[part][part];
}

/* One run against the others as they stand. Returns the largest change. */
static double settle_run(const Solver *solver, size_t index)
{
    DriftSeries *series = &solver->comparison->items[index];
    double change = 0;
    set_against_others(solver, series);
    solve_rows(solver->rows, series->count);
    solve_bias(solver, series, solver->votes[index]);
    for (size_t i = 0; i < series->count; i++) {
        const double *solutions = solver->rows[i].sides;
        size_t knot = series->first + i;
        double error = bias_at(solver->comparison, series->bias, knot) + solutions[OFFSET_SIDE];
        for (int part = 0; part < BIAS_PARTS; part++)
            error -= series->bias[part] * solutions[part];
        solver->track[knot].value -= series->weights[i] * (error - series->errors[i]);
        change = greater(change, fabs(error - series->errors[i]));
        series->errors[i] = error;
    }
    return change;
}

/* Adds to the errors of all runs at each knot what makes their drifts most probable. */
static void settle_together(const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    for (size_t i = 0; i < comparison->knots; i++)
        solver->rows[i] = (Row){0};
    for (size_t k = 0; k < comparison->count; k++) {
        const DriftSeries *series = &comparison->items[k];
        double tie = tie_of(series, comparison->step), pull = pull_of(series, comparison->step);
        Row *rows = solver->rows + series->first;
        double before = 0;
        for (size_t i = 0; i < series->count; i++) {
            double drift = series->errors[i] - bias_at(comparison, series->bias, series->first + i);
            rows[i].weight += pull;
            rows[i].sides[0] -= pull * drift;
            if (i > 0) {
                rows[i - 1].tie += tie;
                rows[i - 1].sides[0] += tie * (drift - before);
                rows[i].sides[0] -= tie * (drift - before);
            }
            before = drift;
        }
    }
    for (size_t i = 0; i < comparison->knots; i++)
        if (solver->rows[i].weight == 0)
            solver->rows[i].weight = 1;
    solve_rows(solver->rows, comparison->knots);
    for (const DriftSeries *series = comparison->items;
         series < comparison->items + comparison->count; series++)
        for (size_t i = 0; i < series->count; i++)
            series->errors[i] += solver->rows[series->first + i].sides[0];
}

static bool group_overlapping(Pool *pool, const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    uint32_t *latest = POOL_NEW(pool, uint32_t, comparison->knots); /* run seen there, from 1 */
    TRY(latest);
    for (uint32_t k = 0; k < comparison->count; k++) {
        const DriftSeries *series = &comparison->items[k];
        solver->groups[k] = k;
        for (size_t i = 0; i < series->count; i++) {
            uint32_t *other = &latest[series->first + i];
            if (series->weights[i] == 0)
                continue;
            if (*other > 0)
                solver->groups[set_of(solver->groups, *other - 1)] = k;
            *other = k + 1;
        }
    }
    for (uint32_t k = 0; k < comparison->count; k++)
        solver->groups[k] = set_of(solver->groups, k);
    return true;
}

Moments seen_errors(const DriftSeries *series)
{
    Moments moments = {0};
    for (size_t i = 0; i < series->count; i++)
        if (series->weights[i] > 0)
            moments_add(&moments, series->errors[i]);
    return moments;
}

/* A run has one vote in its group, and less if it is too short to tell its bias from its drift. */
static bool share_votes(Pool *pool, const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    const DriftSeries *all = comparison->items;
    size_t count = comparison->count;
    Keyed *order = POOL_NEW(pool, Keyed, count);
    TRY(order);
    for (uint32_t k = 0; k < count; k++) {
        order[k] =
            (Keyed){.key = (double)all[k].run * (double)count + solver->groups[k], .index = k};
        solver->votes[k] = greater((double)seen_errors(&all[k]).count, 1);
    }
    sort_keyed(order, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        double knots = 0;
        for (; end < count && order[end].key == order[first].key; end++)
            knots += solver->votes[order[end].index];
        double full_vote = greater(knots, 2 * DRIFT_REACH / comparison->step);
        for (size_t i = first; i < end; i++)
            solver->votes[order[i].index] *= all[order[i].index].trust / full_vote;
    }
    return true;
}

/* Takes from all biases of a group their mean, which no difference shows. */
static void centre_biases(const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    memset(solver->centres, 0, comparison->count * sizeof *solver->centres);
    for (size_t k = 0; k < comparison->count; k++)
        for (int part = 0; part < BIAS_PARTS; part++)
            add_to_sum(&solver->centres[solver->groups[k]][part], solver->votes[k],
                       comparison->items[k].bias[part]);
    for (size_t k = 0; k < comparison->count; k++) {
        DriftSeries *series = &comparison->items[k];
        double mean[BIAS_PARTS];
        for (int part = 0; part < BIAS_PARTS; part++) {
            Sum sum = solver->centres[solver->groups[k]][part];
            mean[part] = sum.value / sum.weight;
            series->bias[part] -= mean[part];
        }
        for (size_t i = 0; i < series->count; i++)
            series->errors[i] -= bias_at(comparison, mean, series->first + i);
    }
}

bool estimate_drifts(Pool *pool, const Comparison *comparison)
{
    Solver solver = {.comparison = comparison,
                     .track = POOL_NEW(pool, Sum, comparison->knots),
                     .rows = POOL_NEW(pool, Row, comparison->knots),
                     .groups = POOL_NEW(pool, uint32_t, comparison->count),
                     .votes = POOL_NEW(pool, double, comparison->count),
                     .centres = pool_alloc(pool, comparison->count, sizeof *solver.centres)};
    TRY(solver.track && solver.rows && solver.groups && solver.votes && solver.centres);
    TRY(group_overlapping(pool, &solver) && share_votes(pool, &solver));
    for (int turn = 0; turn < MAX_TURNS; turn++) {
        double change = 0;
        sum_up_track(&solver);
        for (size_t k = 0; k < comparison->count; k++)
            change = greater(change, settle_run(&solver, k));
        centre_biases(&solver);
        settle_together(&solver);
        if (change < SETTLED)
            break;
    }
    pool_release(pool, solver.rows);
    return true;
}

/* A run shows the track, plus its bias, plus a first-order Gauss-Markov drift, plus white error.
 * Nothing is assumed of the track. The most probable errors are found by turns: each run against
 * the others, and then all together, which the offsets do not see and only the drifts' smoothness
 * decides. Each turn is a tridiagonal system, so the cost is linear however many runs there are. */
#include "survey/drift.h"

#include "base/context.h"
#include "base/sorting.h"
#include "geometry/vec.h"

#define RATE_LAG 50.0     /* m; drift stands out from white error, and has not yet turned back */
#define RATE_ROUNDS 40    /* two quiet runs beside a wild one need that many to be told apart */
#define ASSUMED_LAGS 4.0  /* the evidence that runs drift alike, which keeps a short one sane */
#define LEAST_DRIFT 0.05  /* share of the variance; an estimate below it is noise */
#define LEAST_CHANGE 1e-8 /* m^2 over the lag, for runs that are copies of each other */
#define ALIKE_DRIFT 9.0   /* ratio of variances up to which runs count alike */
#define MAX_TURNS 200     /* a dozen do where the runs cover the same stretch */
#define SETTLED 1e-6      /* m */

/* Weighted sums over the runs at one knot. */
typedef struct {
    double weight, value;
} Sum;

static void clear_sums(Sum *sums, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sums[i] = (Sum){0};
}

static void add_to_sum(Sum *sum, double weight, double value)
{
    sum->weight += weight;
    sum->value += weight * value;
}

/* ---- How fast each run drifts: Helmert's variance components of its changes over a lag. */

typedef struct {
    double squares, freedom; /* of the changes against those of all runs */
    double white;            /* the sum of their white variances, by their freedom */
    double variance;         /* of a change */
} Changes;

static bool is_seen_twice(const Series *series, size_t knot, size_t lag)
{
    return series->weights[knot] > 0 && series->weights[knot + lag] > 0;
}

static void compare_changes(const Comparison *comparison, size_t lag, Sum *sums, Changes *all)
{
    clear_sums(sums, comparison->knots);
    for (size_t k = 0; k < comparison->count; k++) {
        const Series *series = &comparison->items[k];
        for (size_t i = 0; i + lag < series->count; i++)
            if (is_seen_twice(series, i, lag))
                add_to_sum(&sums[series->first + i], 1 / all[k].variance,
                           series->offsets[i + lag] - series->offsets[i]);
    }
    for (size_t k = 0; k < comparison->count; k++) {
        const Series *series = &comparison->items[k];
        Changes *changes = &all[k];
        *changes = (Changes){.variance = changes->variance};
        for (size_t i = 0; i + lag < series->count; i++) {
            if (!is_seen_twice(series, i, lag))
                continue;
            Sum sum = sums[series->first + i];
            double freedom = 1 - 1 / (changes->variance * sum.weight);
            changes->squares +=
                square(series->offsets[i + lag] - series->offsets[i] - sum.value / sum.weight);
            changes->freedom += freedom;
            changes->white += freedom * (1 / series->weights[i] + 1 / series->weights[i + lag]);
        }
    }
}

static void update_variances(const Comparison *comparison, size_t lag, Changes *all)
{
    double squares = 0, freedom = 0, assumed = ASSUMED_LAGS * (double)lag;
    for (size_t k = 0; k < comparison->count; k++) {
        squares += all[k].squares * comparison->items[k].trust;
        freedom += all[k].freedom;
    }
    double pooled = greater(squares / greater(freedom, 1), LEAST_CHANGE);
    for (size_t k = 0; k < comparison->count; k++)
        all[k].variance = (all[k].squares + assumed * pooled / comparison->items[k].trust) /
                          (all[k].freedom + assumed);
}

bool estimate_rates(Pool *pool, const Comparison *comparison)
{
    size_t lag = (size_t)ceil(RATE_LAG / comparison->step);
    Sum *sums = POOL_NEW(pool, Sum, comparison->knots);
    Changes *all = POOL_NEW(pool, Changes, comparison->count);
    TRY(sums && all);
    for (size_t k = 0; k < comparison->count; k++)
        all[k].variance = 1 / comparison->items[k].trust;
    for (int round = 0; round < RATE_ROUNDS; round++) {
        compare_changes(comparison, lag, sums, all);
        update_variances(comparison, lag, all);
    }
    double least = INFINITY;
    for (size_t k = 0; k < comparison->count; k++)
        least = lesser(least, all[k].variance);
    for (size_t k = 0; k < comparison->count; k++) {
        Series *series = &comparison->items[k];
        double variance = all[k].variance, white = all[k].white / greater(all[k].freedom, 1);
        series->rate =
            greater(variance - white, LEAST_DRIFT * variance) / ((double)lag * comparison->step);
        series->trust = lesser(series->trust, ALIKE_DRIFT * least / variance);
    }
    return true;
}

/* ---- The errors. */

/* A row of the system that minimises the sum of weight (x - target)^2 and tie (next x - x)^2. */
typedef struct {
    double weight, tie;
    double sides[2]; /* two right-hand sides, and then the two solutions */
} Row;

typedef struct {
    const Comparison *comparison;
    Sum *track; /* at each knot, of the offsets less their errors */
    Row *rows;
    double *biases;
    uint32_t *groups; /* sets of runs that overlap */
} Solver;

/* Thomas's algorithm, written without subtraction so that weak weights survive strong ties. */
static void solve_rows(Row *rows, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const Row *before = &rows[i - 1];
        double carried = before->tie / (before->tie + before->weight);
        rows[i].weight += carried * before->weight;
        for (int side = 0; side < 2; side++)
            rows[i].sides[side] += carried * before->sides[side];
    }
    for (size_t i = count; i-- > 0;) {
        double tie = i + 1 < count ? rows[i].tie : 0;
        for (int side = 0; side < 2; side++)
            rows[i].sides[side] =
                (rows[i].sides[side] + (tie > 0 ? tie * rows[i + 1].sides[side] : 0)) /
                (rows[i].weight + tie);
    }
}

static double tie_of(const Series *series, double step)
{
    return 1 / (series->rate * step);
}

/* The weight with which a drift is drawn back to the bias. */
static double pull_of(const Series *series, double step)
{
    return step / (series->rate * square(DRIFT_REACH));
}

static void sum_up_track(const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    clear_sums(solver->track, comparison->knots);
    for (const Series *series = comparison->items; series < comparison->items + comparison->count;
         series++)
        for (size_t i = 0; i < series->count; i++)
            add_to_sum(&solver->track[series->first + i], series->weights[i],
                       series->offsets[i] - series->errors[i]);
}

/* One run against the others as they stand. Returns the largest change. */
static double settle_run(const Solver *solver, size_t index)
{
    const Series *series = &solver->comparison->items[index];
    double step = solver->comparison->step, drift_sum = 0, response_sum = 0, change = 0;
    Sum *track = solver->track + series->first;
    Row *rows = solver->rows;
    for (size_t i = 0; i < series->count; i++) {
        double own = series->weights[i];
        rows[i] = (Row){.weight = pull_of(series, step), .tie = tie_of(series, step)};
        Sum others = track[i];
        add_to_sum(&others, -own, series->offsets[i] - series->errors[i]);
        if (own == 0 || others.weight <= 0)
            continue;
        double weight = own * others.weight / track[i].weight;
        rows[i].weight += weight;
        rows[i].sides[0] = weight * (series->offsets[i] - others.value / others.weight);
        rows[i].sides[1] = weight;
    }
    /* The drift is the first solution less the bias times the second, and it sums to 0. */
    solve_rows(rows, series->count);
    for (size_t i = 0; i < series->count; i++) {
        drift_sum += rows[i].sides[0];
        response_sum += rows[i].sides[1];
    }
    double bias = solver->biases[index] = response_sum > 0 ? drift_sum / response_sum : 0;
    for (size_t i = 0; i < series->count; i++) {
        double error = bias + rows[i].sides[0] - bias * rows[i].sides[1];
        track[i].value -= series->weights[i] * (error - series->errors[i]);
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
        const Series *series = &comparison->items[k];
        double tie = tie_of(series, comparison->step), pull = pull_of(series, comparison->step);
        Row *rows = solver->rows + series->first;
        for (size_t i = 0; i < series->count; i++) {
            rows[i].weight += pull;
            rows[i].sides[0] -= pull * (series->errors[i] - solver->biases[k]);
        }
        for (size_t i = 0; i + 1 < series->count; i++) {
            double rise = series->errors[i + 1] - series->errors[i];
            rows[i].tie += tie;
            rows[i].sides[0] += tie * rise;
            rows[i + 1].sides[0] -= tie * rise;
        }
    }
    for (size_t i = 0; i < comparison->knots; i++)
        if (solver->rows[i].weight == 0)
            solver->rows[i].weight = 1;
    solve_rows(solver->rows, comparison->knots);
    for (const Series *series = comparison->items; series < comparison->items + comparison->count;
         series++)
        for (size_t i = 0; i < series->count; i++)
            series->errors[i] += solver->rows[series->first + i].sides[0];
}

static bool group_overlapping(Pool *pool, const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    uint32_t *latest = POOL_NEW(pool, uint32_t, comparison->knots); /* run seen there, from 1 */
    TRY(latest);
    for (uint32_t k = 0; k < comparison->count; k++) {
        const Series *series = &comparison->items[k];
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
    return true;
}

Moments seen_errors(const Series *series)
{
    Moments moments = {0};
    for (size_t i = 0; i < series->count; i++)
        if (series->weights[i] > 0)
            moments_add(&moments, series->errors[i]);
    return moments;
}

/* Differences leave a constant open in each group. A run has one vote on it, and less if it is too
 * short to tell its bias from its drift. */
static bool centre_biases(Pool *pool, const Solver *solver)
{
    const Comparison *comparison = solver->comparison;
    const Series *all = comparison->items;
    size_t count = comparison->count;
    Sum *votes = POOL_NEW(pool, Sum, count);
    Keyed *order = POOL_NEW(pool, Keyed, count);
    TRY(votes && order && group_overlapping(pool, solver));
    for (uint32_t k = 0; k < count; k++)
        order[k] = (Keyed){.key = (double)all[k].run * (double)count + set_of(solver->groups, k),
                           .index = k};
    sort_keyed(order, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        Sum run = {0};
        double knots = 0;
        for (; end < count && order[end].key == order[first].key; end++) {
            const Series *series = &all[order[end].index];
            Moments seen = seen_errors(series);
            add_to_sum(&run, series->trust * (double)seen.count, seen.mean);
            knots += (double)seen.count;
        }
        double full_vote = greater(knots, 2 * DRIFT_REACH / comparison->step);
        Sum *group = &votes[set_of(solver->groups, order[first].index)];
        group->weight += run.weight / full_vote;
        group->value += run.value / full_vote;
    }
    for (uint32_t k = 0; k < count; k++) {
        Sum group = votes[set_of(solver->groups, k)];
        for (size_t i = 0; i < all[k].count && group.weight > 0; i++)
            all[k].errors[i] -= group.value / group.weight;
    }
    return true;
}

bool estimate_drifts(Pool *pool, const Comparison *comparison)
{
    Solver solver = {.comparison = comparison,
                     .track = POOL_NEW(pool, Sum, comparison->knots),
                     .rows = POOL_NEW(pool, Row, comparison->knots),
                     .biases = POOL_NEW(pool, double, comparison->count),
                     .groups = POOL_NEW(pool, uint32_t, comparison->count)};
    TRY(solver.track && solver.rows && solver.biases && solver.groups);
    for (int turn = 0; turn < MAX_TURNS; turn++) {
        double change = 0;
        if (turn > 0)
            settle_together(&solver);
        sum_up_track(&solver);
        for (size_t k = 0; k < comparison->count; k++)
            change = greater(change, settle_run(&solver, k));
        if (change < SETTLED)
            break;
    }
    return centre_biases(pool, &solver);
}

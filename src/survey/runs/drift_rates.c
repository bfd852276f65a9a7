/* How fast each run drifts: Helmert's variance components of its changes over a lag. Two runs show
 * only the sum of their variances, which their steadiness then divides. */
#include "base/context.h"
#include "survey/runs/drift.h"

#include <string.h>

#define RATE_LAG 50.0     /* m; drift stands out from white error, and has not yet turned back */
#define RATE_ROUNDS 40    /* two quiet runs beside a wild one need that many to be told apart */
#define ASSUMED_LAGS 4.0  /* the evidence that runs drift alike, which keeps a short one sane */
#define LEAST_DRIFT 0.05  /* share of the variance; an estimate below it is noise */
#define LEAST_CHANGE 1e-8 /* m^2 over the lag, for runs that are copies of each other */
#define ALIKE_DRIFT 9.0   /* ratio of variances up to which runs count alike */

typedef struct {
    double squares, freedom; /* of the changes against those of all runs */
    double white;            /* the sum of their white variances, by their freedom */
    double variance;         /* of a change */
} Changes;

static bool is_seen_twice(const DriftSeries *series, size_t knot, size_t lag)
{
    return series->weights[knot] > 0 && series->weights[knot + lag] > 0;
}

static double change_of(const Comparison *comparison, const DriftSeries *series, size_t from,
                        size_t lag)
{
    size_t knot = series->first + from;
    return series->offsets[from + lag] - bias_at(comparison, series->bias, knot + lag) -
           (series->offsets[from] - bias_at(comparison, series->bias, knot));
}

static void compare_changes(const Comparison *comparison, size_t lag, Sum *sums, Changes *all)
{
    memset(sums, 0, comparison->knots * sizeof *sums);
    for (size_t k = 0; k < comparison->count; k++) {
        const DriftSeries *series = &comparison->items[k];
        for (size_t i = 0; i + lag < series->count; i++)
            if (is_seen_twice(series, i, lag))
                add_to_sum(&sums[series->first + i], 1 / all[k].variance,
                           change_of(comparison, series, i, lag));
    }
    for (size_t k = 0; k < comparison->count; k++) {
        const DriftSeries *series = &comparison->items[k];
        Changes *changes = &all[k];
        *changes = (Changes){.variance = changes->variance};
        for (size_t i = 0; i + lag < series->count; i++) {
            if (!is_seen_twice(series, i, lag))
                continue;
            Sum sum = sums[series->first + i];
            double freedom = 1 - 1 / (changes->variance * sum.weight);
            changes->squares +=
                square(change_of(comparison, series, i, lag) - sum.value / sum.weight);
            changes->freedom += freedom;
            changes->white += freedom * (1 / series->weights[i] + 1 / series->weights[i + lag]);
        }
    }
}

static void update_variances(const Comparison *comparison, size_t lag, Changes *all)
{
    double squares = 0, freedom = 0, assumed = ASSUMED_LAGS * (double)lag;
    for (size_t k = 0; k < comparison->count; k++) {
        squares += all[k].squares * comparison->items[k].steadiness;
        freedom += all[k].freedom;
    }
    double pooled = greater(squares / greater(freedom, 1), LEAST_CHANGE);
    for (size_t k = 0; k < comparison->count; k++)
        all[k].variance = (all[k].squares + assumed * pooled / comparison->items[k].steadiness) /
                          (all[k].freedom + assumed);
}

/* How the runs scatter about their mean at a knot, which bounds their biases. */
static double variance_between(const Comparison *comparison, Sum *sums)
{
    const DriftSeries *end = comparison->items + comparison->count;
    double squares = 0, freedom = 0;
    memset(sums, 0, comparison->knots * sizeof *sums);
    for (const DriftSeries *series = comparison->items; series < end; series++)
        for (size_t i = 0; i < series->count; i++)
            if (series->weights[i] > 0)
                add_to_sum(&sums[series->first + i], 1, series->offsets[i]);
    for (const DriftSeries *series = comparison->items; series < end; series++)
        for (size_t i = 0; i < series->count; i++)
            if (series->weights[i] > 0) {
                Sum sum = sums[series->first + i];
                squares += square(series->offsets[i] - sum.value / sum.weight);
                freedom += 1 - 1 / sum.weight;
            }
    return greater(squares / greater(freedom, 1), LEAST_CHANGE);
}

bool estimate_rates(Pool *pool, Comparison *comparison)
{
    size_t lag = (size_t)ceil(RATE_LAG / comparison->step);
    Sum *sums = POOL_NEW(pool, Sum, comparison->knots);
    Changes *all = POOL_NEW(pool, Changes, comparison->count);
    TRY(sums && all);
    for (size_t k = 0; k < comparison->count; k++)
        all[k].variance = 1 / comparison->items[k].steadiness;
    for (int round = 0; round < RATE_ROUNDS; round++) {
        compare_changes(comparison, lag, sums, all);
        update_variances(comparison, lag, all);
    }
    double least = INFINITY;
    for (size_t k = 0; k < comparison->count; k++)
        least = lesser(least, all[k].variance);
    for (size_t k = 0; k < comparison->count; k++) {
        DriftSeries *series = &comparison->items[k];
        double variance = all[k].variance, white = all[k].white / greater(all[k].freedom, 1);
        series->rate =
            greater(variance - white, LEAST_DRIFT * variance) / ((double)lag * comparison->step);
        series->trust = lesser(series->steadiness, ALIKE_DRIFT * least / variance);
    }
    comparison->bias_variance = variance_between(comparison, sums);
    return true;
}

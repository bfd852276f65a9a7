/* The traces of runs against exact curves, and their drifts against a dense solution. */
#include "survey/runs/drift.h"
#include "survey/runs/trace.h"
#include "testing.h"

#define STEP 5.0
#define RUNS 3
#define KNOTS 60
/* The track at each knot, each run's drift there, and each run's bias. */
#define UNKNOWNS (KNOTS + RUNS * KNOTS + RUNS * BIAS_PARTS)

typedef struct {
    double matrix[UNKNOWNS][UNKNOWNS], side[UNKNOWNS];
} Normal;

typedef struct {
    size_t unknown;
    double factor;
} Term;

/* Adds weight (the sum of the terms - value)^2 to the sum of squares. */
static void add_square(Normal *normal, const Term *terms, size_t count, double value, double weight)
{
    for (const Term *a = terms; a < terms + count; a++) {
        normal->side[a->unknown] += weight * a->factor * value;
        for (const Term *b = terms; b < terms + count; b++)
            normal->matrix[a->unknown][b->unknown] += weight * a->factor * b->factor;
    }
}

/* By Gauss-Jordan elimination; an unknown that nothing touches stays 0. */
static void solve_normal(Normal *normal)
{
    for (size_t i = 0; i < UNKNOWNS; i++)
        for (size_t row = 0; row < UNKNOWNS && normal->matrix[i][i] > 0; row++) {
            double factor = row == i ? 0 : normal->matrix[row][i] / normal->matrix[i][i];
            for (size_t column = i; column < UNKNOWNS; column++)
                normal->matrix[row][column] -= factor * normal->matrix[i][column];
            normal->side[row] -= factor * normal->side[i];
        }
    for (size_t i = 0; i < UNKNOWNS; i++)
        if (normal->matrix[i][i] > 0)
            normal->side[i] /= normal->matrix[i][i];
}

/* A run over a winding track, with a bias, a random walk and white error. */
static DriftSeries make_series(Pool *pool, Random *random, DriftSeries series, double white)
{
    double error = random_uniform(random, -0.5, 0.5);
    series.trust = series.steadiness = 1;
    series.offsets = POOL_NEW(pool, double, series.count);
    series.weights = POOL_NEW(pool, double, series.count);
    series.errors = POOL_NEW(pool, double, series.count);
    assert_false(pool->failed);
    for (size_t i = 0; i < series.count; i++) {
        error += sqrt(series.rate * STEP) * random_normal(random);
        series.offsets[i] = sin((double)(series.first + i)) + error + white * random_normal(random);
        series.weights[i] = random_uniform(random, 0, 1) < 0.1 ? 0 : 1 / square(white);
    }
    return series;
}

static const Vec *turning_normals(Pool *pool, size_t count)
{
    Vec *normals = POOL_NEW(pool, Vec, count);
    assert_non_null(normals);
    for (size_t i = 0; i < count; i++)
        normals[i] = vec_from_heading((double)i * STEP / 300);
    return normals;
}

/* Those of a run's error at a knot, and then the track there. */
enum { DRIFT_TERM = BIAS_PARTS, TRACK_TERM, TERMS };

static void get_terms(const Comparison *comparison, size_t run, size_t knot, Term terms[TERMS])
{
    size_t bias = KNOTS + RUNS * KNOTS + run * BIAS_PARTS;
    terms[BIAS_LEFT] = (Term){bias + BIAS_LEFT, 1};
    terms[BIAS_EAST] = (Term){bias + BIAS_EAST, comparison->normals[knot].east};
    terms[BIAS_NORTH] = (Term){bias + BIAS_NORTH, comparison->normals[knot].north};
    terms[DRIFT_TERM] = (Term){KNOTS + run * KNOTS + knot, 1};
    terms[TRACK_TERM] = (Term){knot, 1};
}

static void add_series(Normal *normal, const Comparison *comparison, const DriftSeries *series)
{
    for (size_t i = 0; i < series->count; i++) {
        Term terms[TERMS];
        get_terms(comparison, series->run, series->first + i, terms);
        Term rise[] = {terms[DRIFT_TERM], {terms[DRIFT_TERM].unknown - 1, -1}};
        add_square(normal, terms, TERMS, series->offsets[i], series->weights[i]);
        add_square(normal, rise, 1, 0, STEP / (series->rate * square(DRIFT_REACH)));
        add_square(normal, rise, 2, 0, i > 0 ? 1 / (series->rate * STEP) : 0);
        /* These runs are too short for a whole vote, so each knot adds to it. */
        for (size_t part = 0; part < BIAS_PARTS && series->weights[i] > 0; part++)
            add_square(normal, &(Term){terms[part].unknown, 1}, 1, 0,
                       STEP / (2 * DRIFT_REACH) / comparison->bias_variance);
    }
}

TEST(drifts_are_those_of_dense_least_squares)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        Pool pool = {0};
        Random random = {seed};
        double white = seed % 2 ? 0.001 : 0.02;
        DriftSeries all[RUNS] = {
            make_series(&pool, &random, (DriftSeries){.run = 0, .count = 40, .rate = 1e-6}, white),
            make_series(&pool, &random,
                        (DriftSeries){.run = 1, .first = 25, .count = 35, .rate = 2e-5}, 0.003),
            make_series(&pool, &random,
                        (DriftSeries){.run = 2, .first = 10, .count = 38, .rate = 4e-6}, white)};
        Normal *normal = POOL_NEW(&pool, Normal, 1);
        assert_non_null(normal);
        Comparison comparison = {.items = all,
                                 .count = RUNS,
                                 .knots = KNOTS,
                                 .step = STEP,
                                 .normals = turning_normals(&pool, KNOTS),
                                 .bias_variance = 0.1};
        for (size_t k = 0; k < RUNS; k++)
            add_series(normal, &comparison, &all[k]);
        solve_normal(normal);

        assert_true(estimate_drifts(&pool, &comparison));
        for (size_t k = 0; k < RUNS; k++)
            for (size_t i = 0; i < all[k].count; i++) {
                Term terms[TERMS];
                double error = 0;
                get_terms(&comparison, k, all[k].first + i, terms);
                for (size_t j = 0; j < TRACK_TERM; j++)
                    error += terms[j].factor * normal->side[terms[j].unknown];
                assert_near(all[k].errors[i], error, 1e-4);
            }
        pool_free(&pool);
    }
}

TEST(three_runs_tell_which_of_them_drifts)
{
    const double rates[RUNS] = {1e-5, 2e-5, 4e-4};
    Pool pool = {0};
    Random random = {1};
    DriftSeries all[RUNS];
    Comparison comparison = {.items = all, .count = RUNS, .knots = 100000, .step = STEP};
    comparison.normals = turning_normals(&pool, comparison.knots);
    for (size_t k = 0; k < RUNS; k++)
        all[k] =
            make_series(&pool, &random,
                        (DriftSeries){.run = k, .count = comparison.knots, .rate = rates[k]}, 0.01);
    assert_true(estimate_rates(&pool, &comparison));
    for (size_t k = 0; k < RUNS; k++)
        assert_near(all[k].rate / rates[k], 1, 0.35); /* three standard errors of the least */
    assert_true(all[0].trust == 1 && all[1].trust == 1 && all[2].trust < 0.5);
    pool_free(&pool);
}

static Vec on_circle(double radius, double station, double offset)
{
    return vec_scale(vec_from_heading(station / radius), radius - offset);
}

TEST(a_trace_keeps_to_a_circle_at_any_spacing)
{
    const struct {
        double radius, spacing;
    } cases[] = {{25, 0.1}, {25, 3}, {300, 1}, {300, 20}, {2000, 50}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        Pool pool = {0};
        Random random = {c};
        double radius = cases[c].radius, length = 3 * radius, station = 0;
        LIST(TrackPoint) points = {0};
        while (station < length) {
            assert_true(LIST_PUSH(&pool, points, track_point(on_circle(radius, station, 0), 0)));
            station += cases[c].spacing * random_uniform(&random, 0.7, 1.3);
        }
        Trace trace;
        Track track = {.points = points.items, .count = points.count};
        assert_true(trace_points(&pool, &track, 0.002, &trace));
        for (int i = 0; i < 200; i++) {
            double offset = random_uniform(&random, -1.5, 1.5);
            Vec point = on_circle(radius, random_uniform(&random, 0.1, 0.9) * length, offset);
            Abeam abeam = abeam_from(&trace, point, nearest_side(&trace, point));
            assert_false(abeam.is_open);
            assert_near(abeam.offset, offset, 0.003);
        }
        assert_true(abeam_from(&trace, on_circle(radius, -10, 0), 0).is_open);
        pool_free(&pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(drifts_are_those_of_dense_least_squares),
                                       cmocka_unit_test(three_runs_tell_which_of_them_drifts),
                                       cmocka_unit_test(a_trace_keeps_to_a_circle_at_any_spacing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

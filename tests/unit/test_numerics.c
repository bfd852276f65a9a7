/* Minimisers, roots, rotations and statistics, against known answers. */
#include "numerics/roots.h"
#include "numerics/rotations.h"
#include "numerics/selection.h"
#include "numerics/swarm_simplex.h"
#include "testing.h"

#include <stdlib.h>

/* Both are least, 0, at (1, 1, 1). */
static double rosenbrock(const double *at, void *data)
{
    (void)data;
    double sum = 0;
    for (int d = 0; d + 1 < DIMENSIONS; d++)
        sum += 100 * pow(at[d + 1] - at[d] * at[d], 2) + pow(1 - at[d], 2);
    return sum;
}

/* It has no value over most of the box that is searched. */
static double fenced_bowl(const double *at, void *data)
{
    (void)data;
    if (at[0] < 0.5 || at[1] > 2)
        return INFINITY;
    return pow(at[0] - 1, 2) + 3 * pow(at[1] - at[0], 2) + pow(at[2] - 1, 2);
}

static void assert_at_ones(Position position, double tolerance)
{
    for (int d = 0; d < DIMENSIONS; d++)
        assert_near(position.at[d], 1, tolerance);
}

TEST(the_swarm_finds_a_minimum_beside_a_region_without_values)
{
    const double low[] = {-5, -5, -5}, high[] = {5, 5, 5};
    for (uint64_t seed = 0; seed < 10; seed++) {
        Position found = run_swarm((Objective){.cost = fenced_bowl}, low, high, &(Random){seed});
        assert_at_ones(found, 1e-3);
        assert_near(found.cost, fenced_bowl(found.at, NULL), 0);
    }
}

TEST(the_simplex_follows_a_curved_valley)
{
    const double steps[] = {0.1, 0.1, 0.1};
    assert_at_ones(polish((Objective){.cost = rosenbrock}, (Position){.at = {-1.2, 1, -1}}, steps),
                   1e-6);
}

TEST(the_simplex_grows_to_reach_a_far_minimum)
{
    const double steps[] = {1e-3, 1e-3, 1e-3};
    assert_at_ones(
        polish((Objective){.cost = fenced_bowl}, (Position){.at = {900, -500, 70}}, steps), 1e-6);
}

static double two_less_square(double x, void *last)
{
    *(double *)last = x;
    return 2 - x * x;
}

TEST(bisection_reaches_full_precision_from_either_side)
{
    double last = NAN;
    assert_near(bisect(two_less_square, &last, 0, 5), sqrt(2), 3e-16);
    assert_near(last, sqrt(2), 3e-16);
    assert_near(bisect(two_less_square, &last, 5, 0), sqrt(2), 3e-16);
    assert_true(isnan(bisect(two_less_square, &last, 2, 5)));
    assert_true(isnan(bisect(two_less_square, &last, 0, NAN)));
}

TEST(rotations_give_the_textbook_weighted_line)
{
    Random random = {1};
    Rotations fit = {.terms = 2};
    double w = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (int i = 0; i < 50; i++) {
        double weight = random_uniform(&random, 0.1, 3);
        double value = 4 - 0.3 * i + random_normal(&random);
        rotations_add(&fit, (double[]){1, i, value}, weight);
        w += weight;
        x += weight * i;
        y += weight * value;
        xx += weight * i * i;
        xy += weight * i * value;
        yy += weight * value * value;
    }
    double spread = xx - x * x / w;
    double slope = (xy - x * y / w) / spread;
    assert_near(fit.upper[1][2], slope, 1e-12);
    assert_near(fit.diagonal[1], spread, 1e-8);
    assert_near(fit.residual, yy - y * y / w - slope * slope * spread, 1e-9);
}

TEST(rotations_fit_a_quartic_exactly)
{
    Rotations fit = {.terms = 5};
    for (int i = -10; i <= 10; i++)
        rotations_add(&fit, (double[]){1, i, i * i, pow(i, 3), pow(i, 4), 7 - i + 0.25 * pow(i, 4)},
                      1);
    assert_near(fit.upper[4][5], 0.25, 1e-11);
    assert_near(fit.residual, 0, 1e-15);
}

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

TEST(quantiles_are_those_of_the_sorted_values)
{
    Random random = {2};
    double values[80], sorted[80];
    assert_near(median(values, 0), 0, 0);
    for (size_t count = 1; count <= 80; count++)
        for (size_t eighths = 0; eighths <= 8; eighths++) {
            for (size_t i = 0; i < count; i++)
                sorted[i] = values[i] = floor(random_uniform(&random, 0, count % 2 ? 6 : 1e6));
            qsort(sorted, count, sizeof *sorted, ascending);
            size_t rank = eighths == 8 ? count - 1 : count * eighths / 8;
            assert_near(quantile(values, count, (double)eighths / 8), sorted[rank], 0);
        }
}

TEST(selection_parts_whole_items_by_their_key)
{
    Random random = {3};
    double pairs[101][2];
    for (int i = 0; i < 101; i++) {
        pairs[i][1] = i * 37 % 101;
        pairs[i][0] = -pairs[i][1];
    }
    RankedItems array = {
        .items = pairs, .count = 101, .size = sizeof *pairs, .key_offset = sizeof(double)};
    select_rank(array, 30, &random);
    assert_near(pairs[30][1], 30, 0);
    for (int i = 0; i < 101; i++)
        assert_true((pairs[i][1] < 30) == (i < 30) && pairs[i][0] == -pairs[i][1]);
}

TEST(moments_keep_their_precision_far_from_zero)
{
    const double values[] = {2, 4, 4, 4, 5, 5, 7, 9};
    Moments moments = {0};
    assert_true(isnan(moments_rms(&moments)) && isnan(moments_deviation(&moments)));
    for (int i = 0; i < 8; i++)
        moments_add(&moments, -1e8 - values[i]);
    assert_near(moments.mean, -1e8 - 5, 1e-7);
    assert_near(moments_deviation(&moments), sqrt(32.0 / 7), 1e-7);
    assert_near(moments.largest, -1e8 - 9, 0);
}

TEST(normal_numbers_have_unit_variance)
{
    Random random = {4};
    Moments moments = {0};
    for (int i = 0; i < 40000; i++)
        moments_add(&moments, random_normal(&random));
    assert_near(moments.mean, 0, 0.02);
    assert_near(moments_rms(&moments), 1, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_swarm_finds_a_minimum_beside_a_region_without_values),
        cmocka_unit_test(the_simplex_follows_a_curved_valley),
        cmocka_unit_test(the_simplex_grows_to_reach_a_far_minimum),
        cmocka_unit_test(bisection_reaches_full_precision_from_either_side),
        cmocka_unit_test(rotations_give_the_textbook_weighted_line),
        cmocka_unit_test(rotations_fit_a_quartic_exactly),
        cmocka_unit_test(quantiles_are_those_of_the_sorted_values),
        cmocka_unit_test(selection_parts_whole_items_by_their_key),
        cmocka_unit_test(moments_keep_their_precision_far_from_zero),
        cmocka_unit_test(normal_numbers_have_unit_variance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

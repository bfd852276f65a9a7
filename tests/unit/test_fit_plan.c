/* Levels on the map: exact rows, the priors, the adjustment and the standard errors. */
#include "made_levels.h"

#include "fit/adjust.h"
#include "fit/customs.h"
#include "fit/exact_model.h"
#include "fit/standard_errors.h"

static const Pose ORIGIN = {.point = {30, -20}, .heading = 2};

/* It turns by over a radian, so the developed plane is no guide to it. */
static const Level HAIRPIN[] = {{.start = 0, .end = 102, .straight = true},
                                {.start = 161, .end = 403, .curvature = 1 / 200.0},
                                {.start = 472, .end = 601, .straight = true, .shape = SHAPE_BLOSS},
                                {.start = 601, .end = 700, .curvature = -1 / 400.0, .bare = true}};

/* Beside the line by each sample's offset, by summing its direction. */
static Places places_of(Context *context, const Level *levels, size_t count, const Samples *samples)
{
    Places places = {0};
    Pose pose = ORIGIN;
    double step = 1.0 / STEPS_PER_METRE;
    for (int i = 0; places.count < samples->list.count; i++) {
        const Sample *sample = &samples->list.items[places.count];
        if (i == lround(sample->station * STEPS_PER_METRE))
            assert_true(LIST_PUSH(&context->pool, places, point_beside(pose, sample->offset)));
        double turn = step * curvature_at(levels, count, (i + 0.5) * step);
        pose.point = vec_step(pose.point, vec_from_heading(pose.heading + turn / 2), step);
        pose.heading += turn;
    }
    return places;
}

typedef struct {
    double *rows, *stations;
} Measured;

static Measured measure(Context *context, const Model *model, const Samples *samples,
                        const Places *places)
{
    size_t count = samples->list.count;
    Measured measured = {.rows =
                             POOL_NEW(&context->pool, double, (model->parameter_count + 1) * count),
                         .stations = POOL_NEW(&context->pool, double, count)};
    assert_true(try_exact_rows(model, samples->list.items, places->items, count, measured.rows,
                               measured.stations));
    return measured;
}

/* Rows as try_exact_rows lays them out, by central differences of its offsets alone. */
static double *differenced_rows(Context *context, const Model *model, const Samples *samples,
                                const Places *places)
{
    size_t size = model->parameter_count, cells = samples->list.count * (size + 1);
    double *rows = POOL_NEW(&context->pool, double, cells);
    for (size_t j = 0; j < size; j++) {
        double probe = probe_of(model, j);
        Model less = moved_by(*model, j, -probe), more = moved_by(*model, j, probe);
        const double *below = measure(context, &less, samples, places).rows;
        const double *above = measure(context, &more, samples, places).rows;
        for (size_t row = 0; row < cells; row += size + 1)
            rows[row + j] = (below[row + size] - above[row + size]) / (2 * probe);
    }
    return rows;
}

static Model hairpin_model(void)
{
    Model model = model_of(HAIRPIN, COUNT_OF(HAIRPIN));
    place_model(&model, ORIGIN);
    return model;
}

CONTEXT_TEST(exact_offsets_are_square_to_the_true_curve)
{
    Model model = hairpin_model();
    Samples samples = samples_on(context, HAIRPIN, COUNT_OF(HAIRPIN), 5);
    Random random = {1};
    add_white_noise(&samples, 0.5, &random);
    Places places = places_of(context, HAIRPIN, COUNT_OF(HAIRPIN), &samples);
    for (size_t i = 0; i < samples.list.count; i++)
        samples.list.items[i].station += random_uniform(&random, -2, 2);
    Measured measured = measure(context, &model, &samples, &places);
    size_t size = model.parameter_count;
    for (size_t i = 0; i < samples.list.count; i++) {
        assert_near(measured.rows[i * (size + 1) + size], samples.list.items[i].offset, 1e-5);
        assert_near(measured.stations[i], 5 * (double)i, 1e-4);
    }
}

CONTEXT_TEST(exact_rows_are_the_derivatives_of_the_offsets)
{
    Samples samples = samples_on(context, HAIRPIN, COUNT_OF(HAIRPIN), 2);
    Places places = places_of(context, HAIRPIN, COUNT_OF(HAIRPIN), &samples);
    for (int held = 0; held < 2; held++) {
        Model model = hairpin_model();
        model.start_held = held;
        model_number_parameters(&model);
        const double *rows = measure(context, &model, &samples, &places).rows;
        const double *expected = differenced_rows(context, &model, &samples, &places);
        size_t width = model.parameter_count + 1, cells = samples.list.count * width;
        for (size_t j = 0; j < model.parameter_count; j++) {
            double largest = 0;
            for (size_t cell = j; cell < cells; cell += width)
                largest = greater(largest, fabs(expected[cell]));
            /* The rows integrate from sample to sample, by the trapezoidal rule. */
            for (size_t cell = j; cell < cells; cell += width)
                assert_near(rows[cell], expected[cell], 1e-4 * largest);
        }
    }
}

static double prior_cost(const Model *model, Matrix normal)
{
    memset(normal, 0, sizeof(Matrix));
    PLAN_RULES.add_priors(model, normal);
    return normal[model->parameter_count][model->parameter_count];
}

TEST(the_priors_pull_down_their_own_cost)
{
    /* Ramps too long and too short, a reversal, slivers, and a radius under 30 m. */
    const Level levels[] = {{.start = 0, .end = 50, .straight = true},
                            {.start = 250, .end = 258, .curvature = 1 / 400.0},
                            {.start = 270, .end = 273, .curvature = -1 / 20.0, .shape = SHAPE_SINE},
                            {.start = 280, .end = 380, .straight = true},
                            {.start = 380, .end = 390, .curvature = 1 / 5000.0, .bare = true},
                            {.start = 400, .end = 500, .straight = true}};
    Model model = model_of(levels, COUNT_OF(levels));
    Matrix normal, other;
    size_t size = model.parameter_count;
    double cost = prior_cost(&model, normal);
    assert_true(cost > 10);
    for (size_t j = START_PARAMETERS; j < size; j++) {
        double probe = probe_of(&model, j);
        Model less = moved_by(model, j, -probe), more = moved_by(model, j, probe);
        double gradient = (prior_cost(&more, other) - prior_cost(&less, other)) / (2 * probe);
        assert_true(gradient != 0);
        assert_near(normal[size][j], -gradient / 2, 1e-4 * fabs(gradient));
        /* Cauchy and Schwarz, as the normal equations are sums of products. */
        for (size_t k = 0; k < j; k++)
            assert_true(square(normal[j][k]) <= normal[j][j] * normal[k][k] * (1 + 1e-9));
        assert_true(square(normal[size][j]) <= normal[j][j] * cost);
    }
}

TEST(a_usual_curve_costs_nothing_beyond_its_structure)
{
    double ramp = 2.4 * sqrt(900);
    const Level levels[] = {{.start = 0, .end = 100, .straight = true},
                            {.start = 100 + ramp, .end = 300, .curvature = 1 / 900.0},
                            {.start = 300 + ramp, .end = 500, .straight = true}};
    Model model = model_of(levels, COUNT_OF(levels));
    Matrix normal;
    assert_near(prior_cost(&model, normal), 0, 0.01);
    assert_near(PLAN_RULES.oddness(&model, (LineTraits){0}), 0, 0);
    model.levels[1].curvature = 1 / 70000.0;
    assert_true(PLAN_RULES.oddness(&model, (LineTraits){0}) > 0);
}

CONTEXT_TEST(the_adjustment_finds_a_line_of_many_windows)
{
    Level levels[31];
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        double start = 200 * (double)i, hand = i % 4 == 1 ? 1 : -1;
        levels[i] = (Level){.start = start,
                            .end = start + 140,
                            .curvature = i % 2 ? hand / (300 + 10 * (double)i) : 0,
                            .straight = i % 2 == 0};
    }
    Samples samples = samples_on(context, levels, COUNT_OF(levels), 5);
    Places places = places_of(context, levels, COUNT_OF(levels), &samples);
    LevelPlan plan = {.levels = chain_of(context, levels, COUNT_OF(levels)), .origin = ORIGIN};
    Random random = {2};
    for (size_t i = 1; i < plan.levels.count; i++) {
        plan.levels.items[i].start += random_uniform(&random, -3, 3);
        plan.levels.items[i].curvature *= random_uniform(&random, 0.98, 1.02);
    }
    plan.origin.heading += 0.002;
    assert_true(adjust_plan(context, &samples, &places, (Noise){.white = 1e-4}, 1e-7, &plan));
    assert_levels(plan.levels.items, levels, COUNT_OF(levels), 0.005, 1e-6);
    assert_near(plan.origin.heading, ORIGIN.heading, 1e-7);
    for (size_t i = 0; i < samples.list.count; i++)
        assert_near(samples.list.items[i].offset, 0, 1e-5);
}

/* Of the parameters, from differenced rows and a dense covariance. Its last row is idle. */
static void dense_errors(Context *context, const Samples *samples, Noise noise, const double *rows,
                         size_t size, double *covariance)
{
    dense_normal(context, samples, noise, rows, size + 1, covariance);
    covariance[size * (size + 1) + size] = 1;
    invert(covariance, size + 1);
}

CONTEXT_TEST(standard_errors_are_those_of_the_dense_inverse)
{
    Noise noise = {.white = 0.003, .wander = 0.004, .reach = 20};
    Model model = hairpin_model();
    Samples samples = samples_on(context, HAIRPIN, COUNT_OF(HAIRPIN), 4);
    Places places = places_of(context, HAIRPIN, COUNT_OF(HAIRPIN), &samples);
    const double *rows = differenced_rows(context, &model, &samples, &places);
    const size_t gap_from = 60, gap_to = 80;
    for (size_t i = gap_from; i < gap_to; i++)
        samples.list.items[i].weight = 0;
    size_t size = model.parameter_count, width = size + 1;
    double covariance[QP_MAX * QP_MAX] = {0};
    dense_errors(context, &samples, noise, rows, size, covariance);

    LevelPlan plan = {.levels = chain_of(context, HAIRPIN, COUNT_OF(HAIRPIN)), .origin = ORIGIN};
    Alignment alignment;
    assert_true(plan_to_alignment(context, &context->pool, &plan, &alignment));
    alignment.evidence = POOL_NEW(&context->pool, Evidence, alignment.count);
    double *lateral = POOL_NEW(&context->pool, double, samples.list.count);
    assert_true(estimate_errors(context, &samples, &places, noise, &plan, &alignment, lateral));

    const Evidence *ramp = &alignment.evidence[1], *arc = &alignment.evidence[2];
    size_t from = model.index[0].end, to = model.index[1].start, bend = model.index[1].curvature;
    double from_variance = covariance[from * width + from],
           to_variance = covariance[to * width + to];
    double length_variance = from_variance + to_variance - 2 * covariance[from * width + to];
    assert_near(ramp->station_error / sqrt(from_variance), 1, 0.002);
    assert_near(arc->station_error / sqrt(to_variance), 1, 0.002);
    assert_near(ramp->length_error / sqrt(length_variance), 1, 0.002);
    assert_near(arc->radius_error[0] / (square(200) * sqrt(covariance[bend * width + bend])), 1,
                0.002);
    assert_true(isnan(ramp->radius_error[0]) && isnan(alignment.evidence[0].station_error));
    for (size_t i = gap_from; i < gap_to; i++) {
        double variance = 0;
        for (size_t cell = 0; cell < width * width; cell++)
            variance +=
                rows[i * width + cell / width] * covariance[cell] * rows[i * width + cell % width];
        assert_near(lateral[i] / sqrt(variance), 1, 0.002);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_offsets_are_square_to_the_true_curve),
        cmocka_unit_test(exact_rows_are_the_derivatives_of_the_offsets),
        cmocka_unit_test(the_priors_pull_down_their_own_cost),
        cmocka_unit_test(a_usual_curve_costs_nothing_beyond_its_structure),
        cmocka_unit_test(the_adjustment_finds_a_line_of_many_windows),
        cmocka_unit_test(standard_errors_are_those_of_the_dense_inverse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

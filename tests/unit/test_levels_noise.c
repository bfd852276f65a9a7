/* The error model: its likelihood, and its estimates on noise of known size. */
#include "made_levels.h"

#include "levels/local_scale.h"
#include "levels/noise_estimate.h"

static const Noise NOISES[] = {
    {.white = 0.002},
    {.white = 0.002, .wander = 0.004, .reach = 15},
    {.white = 0.002, .drift = 0.01, .drift_reach = 100},
    {.white = 0.002, .wander = 0.004, .reach = 15, .drift = 0.01, .drift_reach = 100},
    {.white = 0.002,
     .wander = 0.004,
     .reach = 15,
     .drift = 0.01,
     .drift_reach = 100,
     .wander_is_steady = true,
     .drift_is_local = true}};

/* Uneven in spacing and weight, with a stretch of woods and a gap of markers. */
static Samples uneven_samples(Context *context)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Random random = {4};
    add_white_noise(&samples, 0.004, &random);
    size_t kept = 0;
    for (size_t i = 0; i < samples.list.count; i++) {
        Sample sample = samples.list.items[i];
        sample.weight =
            sample.station > 330 && sample.station < 400 ? 0 : random_uniform(&random, 0.3, 2);
        sample.scale = sample.station > 600 && sample.station < 750 ? 3 : 1;
        if (random_uniform(&random, 0, 1) < 0.6)
            samples.list.items[kept++] = sample;
    }
    samples.list.count = kept;
    return samples;
}

CONTEXT_TEST(the_filter_gives_the_normal_equations_of_the_dense_covariance)
{
    Samples samples = uneven_samples(context);
    for (const Noise *noise = NOISES; noise < NOISES + COUNT_OF(NOISES); noise++) {
        Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), *noise);
        size_t size = window.model.parameter_count, width = size + 1;
        Matrix normal;
        double dense[QP_MAX * QP_MAX] = {0};
        assert_true(try_window_rows(&window, &window.model));
        window_normal_equations(&window, size, normal);
        dense_normal(context, &samples, *noise, window.rows.items, width, dense);
        for (size_t j = 0; j < width; j++)
            for (size_t k = 0; k <= j; k++)
                assert_near(normal[j][k], dense[j * width + k],
                            1e-9 * sqrt(dense[j * width + j] * dense[k * width + k]));
    }
}

CONTEXT_TEST(the_likelihood_is_the_dense_restricted_one)
{
    Samples samples = uneven_samples(context);
    size_t measured = 0;
    for (size_t i = 0; i < samples.list.count; i++)
        measured += samples.list.items[i].weight > 0;
    assert_true(measured < samples.list.count);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), NOISES[0]);
    assert_true(try_window_rows(&window, &window.model));
    size_t size = window.model.parameter_count, width = size + 1;
    for (const Noise *noise = NOISES; noise < NOISES + COUNT_OF(NOISES); noise++) {
        double dense[QP_MAX * QP_MAX] = {0};
        double logarithms =
            dense_normal(context, &samples, *noise, window.rows.items, width, dense);
        /* With the offsets as a last column, the last pivot is what the parameters leave. */
        logarithms += invert(dense, width);
        double squares = 1 / dense[width * width - 1];
        Likelihood found = window_likelihood(&window, *noise);
        /* The tolerance is for the vague prior, which the dense form lacks. */
        assert_near(found.squares, squares, 1e-3);
        assert_near(found.log_determinant, logarithms - log(squares), 1e-3);
        assert_near(found.freedom, (double)(measured - size), 0);
    }
}

CONTEXT_TEST(the_covariance_of_two_samples_is_the_dense_one)
{
    Samples samples = uneven_samples(context);
    const Sample *woods = &samples.list.items[sample_at(&samples, 610)];
    for (const Noise *noise = NOISES; noise < NOISES + COUNT_OF(NOISES); noise++)
        for (const Sample *other = woods - 8; other < woods + 8; other++)
            assert_near(noise_covariance(*noise, woods, other),
                        dense_covariance(*noise, woods, other), 1e-15);
}

static const Level LONG_STRAIGHT = {.end = 25000, .straight = true};

/* White noise through two equal lags has the Matern 3/2 covariance as its steps get short. */
static void add_smooth_noise(Samples *samples, double size, double reach, Random *random)
{
    const int steps = 10; /* per sample */
    double keep = exp(-samples->spacing / steps / reach), once = 0, twice = 0;
    double variance = (1 + square(keep)) / pow(1 - square(keep), 3);
    for (size_t i = 0; i < samples->list.count; i++) {
        for (int step = 0; step < steps; step++) {
            once = keep * once + random_normal(random);
            twice = keep * twice + once;
        }
        samples->list.items[i].ordinate += size * twice / sqrt(variance);
    }
}

static Noise estimate_of(Context *context, Noise truth, uint64_t seed)
{
    Samples samples = samples_on(context, &LONG_STRAIGHT, 1, 5);
    Random random = {seed};
    add_white_noise(&samples, truth.white, &random);
    if (truth.wander > 0)
        add_smooth_noise(&samples, truth.wander, truth.reach, &random);
    if (truth.drift > 0)
        add_smooth_noise(&samples, truth.drift, truth.drift_reach, &random);
    LevelChain chain = chain_of(context, &LONG_STRAIGHT, 1);
    Noise noise = {.white = 0.05};
    double freedom = 0;
    assert_true(estimate_noise(context, &NEUTRAL_RULES, &samples, &chain, &noise, &freedom));
    assert_near(freedom, (double)samples.list.count, 20);
    return noise;
}

CONTEXT_TEST(white_noise_is_measured_and_gets_no_smooth_part)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        Noise found = estimate_of(context, NOISES[0], seed);
        assert_near(found.white, 0.002, 0.002 * 0.04); /* four standard errors */
        assert_near(found.wander + found.drift, 0, 0);
    }
}

CONTEXT_TEST(wander_is_measured_and_gets_no_drift)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        Noise found = estimate_of(context, NOISES[1], seed);
        assert_near(found.white, 0.002, 0.0001);
        assert_near(found.wander, 0.004, 0.0006);
        assert_near(found.reach, 15, 3);
        assert_near(found.drift, 0, 0);
    }
}

CONTEXT_TEST(drift_is_told_from_wander)
{
    Noise truth = {.white = 0.002, .wander = 0.004, .reach = 10, .drift = 0.02, .drift_reach = 150};
    Noise found = estimate_of(context, truth, 1);
    assert_near(found.white, 0.002, 0.0001);
    assert_near(found.wander, 0.004, 0.001);
    assert_near(found.reach, 10, 3);
    assert_near(found.drift, 0.02, 0.006);
    assert_near(found.drift_reach, 150, 60);
}

/* The creep that the samples of a straight cannot rule out. */
static double unseen_creep(Context *context, double length)
{
    Level straight = {.end = length, .straight = true};
    Samples samples = samples_on(context, &straight, 1, 5);
    Random random = {5};
    add_white_noise(&samples, 0.002, &random);
    LevelChain chain = chain_of(context, &straight, 1);
    Noise noise = NOISES[0];
    assert_true(allow_for_unseen_noise(context, &NEUTRAL_RULES, &samples, &chain, &noise));
    return noise.drift;
}

CONTEXT_TEST(a_short_line_may_hide_creep_that_a_long_one_shows)
{
    assert_true(unseen_creep(context, 60) > 0.002);
    assert_true(unseen_creep(context, 25000) < 0.0004);
}

CONTEXT_TEST(woods_get_their_scale_and_open_country_none)
{
    Level straight = {.end = 10000, .straight = true};
    Samples samples = samples_on(context, &straight, 1, 5);
    Random random = {6};
    add_white_noise(&samples, 0.002, &random);
    samples.list.items[300].offset += 0.02;
    assert_true(find_local_scales(context, NOISES[0], &samples));
    assert_true(samples_are_steady(&samples));

    for (size_t i = 800; i < 1200; i++)
        samples.list.items[i].offset *= 5;
    assert_true(find_local_scales(context, NOISES[0], &samples));
    for (size_t i = 0; i < samples.list.count; i++) {
        if (i >= 810 && i < 1190)
            assert_near(samples.list.items[i].scale, 5, 0.75);
        if (i < 790 || i >= 1210)
            assert_near(samples.list.items[i].scale, 1, 0.15);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_filter_gives_the_normal_equations_of_the_dense_covariance),
        cmocka_unit_test(the_likelihood_is_the_dense_restricted_one),
        cmocka_unit_test(the_covariance_of_two_samples_is_the_dense_one),
        cmocka_unit_test(white_noise_is_measured_and_gets_no_smooth_part),
        cmocka_unit_test(wander_is_measured_and_gets_no_drift),
        cmocka_unit_test(drift_is_told_from_wander),
        cmocka_unit_test(a_short_line_may_hide_creep_that_a_long_one_shows),
        cmocka_unit_test(woods_get_their_scale_and_open_country_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A model's rows, and the least squares on them. */
#include "made_levels.h"

#include "levels/development.h"

static const Noise WHITE = {.white = 0.002};

/* It starts in a ramp, and has an inflection, an apex and a bare joint. */
static Model model_with_everything(Shape shape)
{
    const Level levels[] = {
        {.start = 0, .end = 0, .curvature = 1e-3, .point = true},
        {.start = 42, .end = 133, .curvature = 2e-3, .shape = shape},
        {.start = 201, .end = 201, .shape = shape, .straight = true, .point = true},
        {.start = 272, .end = 272, .curvature = -1.5e-3, .shape = shape, .point = true},
        {.start = 333, .end = 412, .shape = shape, .straight = true},
        {.start = 412, .end = 500, .curvature = 8e-4, .shape = shape, .bare = true}};
    return model_of(levels, COUNT_OF(levels));
}

static double *rows_of(Context *context, const Model *model, const Samples *samples)
{
    size_t count = samples->list.count;
    double *rows = POOL_NEW(&context->pool, double, (model->parameter_count + 1) * count);
    developed_rows(model, samples->list.items, count, rows);
    return rows;
}

CONTEXT_TEST(the_developed_line_is_the_double_integral_of_curvature)
{
    for (Shape shape = SHAPE_CLOTHOID; shape < SEARCHED_SHAPES; shape++) {
        Model model = model_with_everything(shape);
        Samples samples = samples_on(context, model.levels, model.count, 5);
        const double *rows = rows_of(context, &model, &samples);
        size_t size = model.parameter_count;
        assert_int_equal(size, 12);
        for (size_t i = 0; i < samples.list.count; i++)
            assert_near(rows[i * (size + 1) + size], 0, 1e-6);
    }
}

CONTEXT_TEST(developed_rows_are_the_derivatives_of_the_offsets)
{
    for (Shape shape = SHAPE_CLOTHOID; shape < SEARCHED_SHAPES; shape++) {
        Model model = model_with_everything(shape);
        model.start_held = shape == SHAPE_COSINE;
        model_number_parameters(&model);
        Samples samples = samples_on(context, model.levels, model.count, 5);
        const double *rows = rows_of(context, &model, &samples);
        size_t size = model.parameter_count;
        for (size_t j = 0; j < size; j++) {
            double probe = probe_of(&model, j);
            Model less = moved_by(model, j, -probe), more = moved_by(model, j, probe);
            const double *below = rows_of(context, &less, &samples);
            const double *above = rows_of(context, &more, &samples);
            for (size_t row = 0; row < samples.list.count * (size + 1); row += size + 1) {
                double derivative = (below[row + size] - above[row + size]) / (2 * probe);
                assert_near(rows[row + j], derivative, 1e-6 * fabs(derivative) + 1e-12 / probe);
            }
        }
    }
}

/* The bend with every joint and curvature wrong. */
static Model rough_bend(Random *random, double metres)
{
    Model model = model_of(BEND, COUNT_OF(BEND));
    for (size_t i = 1; i < model.count; i++) {
        Level *level = &model.levels[i];
        level[-1].end += random_uniform(random, -metres, metres);
        level->start =
            level->bare ? level[-1].end : level->start + random_uniform(random, -metres, metres);
        level->curvature *= random_uniform(random, 0.7, 1.3);
    }
    return model;
}

CONTEXT_TEST(the_solver_finds_exact_levels_from_far_off)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Random random = {1};
    for (int trial = 0; trial < 50; trial++) {
        Model start = rough_bend(&random, 28);
        Window window =
            window_on(context, &NEUTRAL_RULES, &samples, start.levels, start.count, WHITE);
        window_solve(&window, &window.model, 1e-10, INFINITY);
        assert_near(window.model.cost, 0, 1e-6);
        assert_levels(window.model.levels, BEND, COUNT_OF(BEND), 1e-3, 1e-6);
    }
}

CONTEXT_TEST(the_solution_is_the_generalised_least_squares_one)
{
    Noise noise = {.white = 0.002, .wander = 0.003, .reach = 20};
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 10);
    Random random = {2};
    add_white_noise(&samples, 0.003, &random);
    Model start = rough_bend(&random, 10);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, start.levels, start.count, noise);
    window_solve(&window, &window.model, 1e-10, INFINITY);
    size_t size = window.model.parameter_count, width = size + 1;
    double normal[QP_MAX * QP_MAX] = {0};
    dense_normal(context, &samples, noise, rows_of(context, &window.model, &samples), width,
                 normal);
    assert_near(window.model.cost, normal[size * width + size], 1e-6);
    for (size_t j = 0; j < size; j++)
        assert_near(normal[size * width + j] / sqrt(normal[j * width + j]), 0, 1e-4);
}

CONTEXT_TEST(a_held_level_covers_its_stations_at_the_least_cost)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), WHITE);
    Level *arc = &window.model.levels[1];
    arc->held = true;
    arc->latest_start = 270;
    arc->earliest_end = 470;
    arc->start = 260;
    arc->end = 480;
    Model pinned = window.model;
    window_solve(&window, &window.model, 1e-10, INFINITY);
    assert_near(arc->start, 270, 1e-6);
    assert_near(arc->end, 470, 1e-6);

    /* The same problem without bounds: those two joints are no parameters. */
    pinned.levels[1] = (Level){.start = 270, .end = 470, .curvature = BEND[1].curvature};
    pinned.index[1] =
        (LevelIndex){.start = HELD, .end = HELD, .curvature = pinned.index[1].curvature};
    window_solve(&window, &pinned, 1e-10, INFINITY);
    assert_true(pinned.cost > 1);
    assert_near(window.model.cost, pinned.cost, 1e-6 * pinned.cost);
}

CONTEXT_TEST(a_curvature_stops_at_the_greatest_that_the_rules_allow)
{
    LevelRules rules = NEUTRAL_RULES;
    rules.greatest_curvature = 1 / 820.0;
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Window window = window_on(context, &rules, &samples, BEND, COUNT_OF(BEND), WHITE);
    window.model.levels[1].curvature = 1 / 900.0;
    window_solve(&window, &window.model, 1e-6, INFINITY);
    assert_near(window.model.levels[1].curvature, 1 / 820.0, 1e-12);
}

CONTEXT_TEST(a_ramp_that_is_not_there_shrinks_but_keeps_a_length)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 1);
    Window window =
        window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), (Noise){.white = 1e-6});
    Level *last = &window.model.levels[3];
    last->bare = false;
    last->start += 10;
    model_number_parameters(&window.model);
    window_solve(&window, &window.model, 1e-10, INFINITY);
    assert_near(ramp_length(last), MIN_PART_LENGTH, 1e-6);
    assert_near(last->start, 700 + MIN_PART_LENGTH / 2, 1e-3);
}

CONTEXT_TEST(a_goal_within_reach_is_not_given_up)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Random random = {3};
    add_white_noise(&samples, WHITE.white, &random);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), WHITE);
    window_solve(&window, &window.model, 1e-6, INFINITY);
    double goal = window.model.cost + 1;
    for (int trial = 0; trial < 20; trial++) {
        Model model = rough_bend(&random, 10);
        window_solve(&window, &model, 1e-6, goal);
        assert_true(model.cost < goal);
    }
}

typedef struct {
    int evaluations;
    double least_squares; /* of the offsets, among the models evaluated */
} Record;

static void move_nothing(Model *model, double sideways, double turn)
{
    (void)model;
    (void)sideways;
    (void)turn;
}

/* The developed plane as an embedding, whose places are a pointer to a record. */
static bool try_recorded_rows(const Model *model, const Sample *samples, const void *places,
                              size_t count, double *rows, double *stations)
{
    Record *record = *(Record *const *)places;
    developed_rows(model, samples, count, rows);
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        stations[i] = samples[i].station;
        squares += square(rows[i * (model->parameter_count + 1) + model->parameter_count]);
    }
    record->evaluations++;
    record->least_squares = lesser(record->least_squares, squares);
    return true;
}

static Record recorded_solve(Window *window, Model *model)
{
    static const Embedding RECORDER = {.move_start = move_nothing, .try_rows = try_recorded_rows};
    Record record = {.least_squares = INFINITY}, *pointer = &record;
    window->places = &pointer;
    model->embedding = &RECORDER;
    window_solve(window, model, 0.05, INFINITY);
    window->places = NULL;
    return record;
}

CONTEXT_TEST(the_watchdog_keeps_the_steps_few_on_precise_samples)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), WHITE);
    Random random = {4};
    int evaluations = 0;
    for (int trial = 0; trial < 50; trial++) {
        /* The best fit with one joint held amiss lies far along a narrow, curved valley. */
        Model model = rough_bend(&random, 28);
        model.index[1].start = HELD;
        window_solve(&window, &model, 0.05, INFINITY);
        model_number_parameters(&model);
        evaluations += recorded_solve(&window, &model).evaluations;
    }
    /* Taking back every step that raises the cost needs nearly 7 each. */
    assert_true(evaluations < 50 * 5);
}

CONTEXT_TEST(a_model_that_cannot_fit_comes_back_at_the_best_that_was_seen)
{
    Samples samples = samples_on(context, BEND, COUNT_OF(BEND), 5);
    Window window = window_on(context, &NEUTRAL_RULES, &samples, BEND, COUNT_OF(BEND), WHITE);
    Random random = {5};
    for (int trial = 0; trial < 50; trial++) {
        Model model = rough_bend(&random, 28);
        model.levels[1].fixed = true;
        model.levels[1].curvature *= random_uniform(&random, 0.1, 0.5);
        model_number_parameters(&model);
        double least = recorded_solve(&window, &model).least_squares / square(WHITE.white);
        assert_near(model.cost, least, 1e-12 * least);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_developed_line_is_the_double_integral_of_curvature),
        cmocka_unit_test(developed_rows_are_the_derivatives_of_the_offsets),
        cmocka_unit_test(the_solver_finds_exact_levels_from_far_off),
        cmocka_unit_test(the_solution_is_the_generalised_least_squares_one),
        cmocka_unit_test(a_held_level_covers_its_stations_at_the_least_cost),
        cmocka_unit_test(a_curvature_stops_at_the_greatest_that_the_rules_allow),
        cmocka_unit_test(a_ramp_that_is_not_there_shrinks_but_keeps_a_length),
        cmocka_unit_test(a_goal_within_reach_is_not_given_up),
        cmocka_unit_test(the_watchdog_keeps_the_steps_few_on_precise_samples),
        cmocka_unit_test(a_model_that_cannot_fit_comes_back_at_the_best_that_was_seen)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

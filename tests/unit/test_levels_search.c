/* Finding the sequence of levels, under rules that know nothing of railways. */
#include "made_levels.h"

#include "levels/edits.h"
#include "levels/parallel_search.h"
#include "levels/segment.h"

#define SIGMA 0.001 /* m */

static LevelChain segmented(Context *context, const Level *levels, size_t count)
{
    Samples samples = samples_on(context, levels, count, 5);
    LevelChain chain = {0};
    assert_true(
        segment(context, &context->pool, &NEUTRAL_RULES, &samples, 1e-6, SHAPE_CLOTHOID, &chain));
    return chain;
}

CONTEXT_TEST(a_polynomial_is_one_part_of_its_own_degree)
{
    const Level straight = {.end = 400, .straight = true}, arc = {.end = 400, .curvature = -2e-3};
    const Level ramp[] = {{.curvature = 1e-3, .point = true},
                          {.start = 400, .end = 400, .curvature = 3e-3, .point = true}};
    LevelChain chain = segmented(context, &straight, 1);
    assert_int_equal(chain.count, 1);
    assert_levels(chain.items, &straight, 1, 0, 0);
    chain = segmented(context, &arc, 1);
    assert_int_equal(chain.count, 1);
    assert_levels(chain.items, &arc, 1, 0, 1e-9);
    chain = segmented(context, ramp, 2);
    assert_int_equal(chain.count, 2);
    assert_levels(chain.items, ramp, 2, 0, 1e-9);
}

CONTEXT_TEST(exact_polynomials_are_parted_at_their_joints)
{
    LevelChain chain = segmented(context, BEND, 3);
    assert_int_equal(chain.count, 3);
    assert_levels(chain.items, BEND, 3, 0, 1e-7);

    /* A bare joint starts as a ramp about its place. */
    chain = segmented(context, BEND, 4);
    assert_int_equal(chain.count, 4);
    assert_near((chain.items[2].end + chain.items[3].start) / 2, 700, 1e-9);
    assert_near(chain.items[3].curvature, BEND[3].curvature, 1e-10);
}

CONTEXT_TEST(a_kink_becomes_a_curve_of_its_turn)
{
    Samples samples = samples_on(context, &(Level){.end = 400, .straight = true}, 1, 5);
    for (size_t i = 0; i < samples.list.count; i++)
        samples.list.items[i].ordinate = 0.01 * greater(samples.list.items[i].station - 150, 0);
    LevelChain chain = {0};
    assert_true(
        segment(context, &context->pool, &NEUTRAL_RULES, &samples, 1e-6, SHAPE_CLOTHOID, &chain));
    assert_int_equal(chain.count, 3);
    assert_near((chain.items[1].start + chain.items[1].end) / 2, 150, 1e-9);
    assert_near(chain.items[1].curvature * level_length(&chain.items[1]), 0.01, 1e-12);
}

static LevelSearch search_of(Context *context, const Samples *samples)
{
    return (LevelSearch){.context = context,
                         .pool = &context->pool,
                         .samples = samples,
                         .noise = {.white = SIGMA},
                         .rules = &NEUTRAL_RULES};
}

static Samples noisy_samples(Context *context, const Level *levels, size_t count)
{
    Samples samples = samples_on(context, levels, count, 5);
    Random random = {7};
    add_white_noise(&samples, SIGMA, &random);
    return samples;
}

CONTEXT_TEST(the_search_mends_a_wrong_sequence)
{
    /* It lacks a ramp and the last arc, and has an arc too many. */
    const Level wrong[] = {{.end = 240, .straight = true},
                           {.start = 240, .end = 350, .curvature = 1 / 790.0, .bare = true},
                           {.start = 370, .end = 460, .curvature = 1 / 810.0},
                           {.start = 520, .end = 900, .straight = true}};
    Samples samples = noisy_samples(context, BEND, COUNT_OF(BEND));
    LevelSearch search = search_of(context, &samples);
    LevelChain chain = chain_of(context, wrong, COUNT_OF(wrong));
    assert_true(search_levels(&search, true, &chain));
    assert_int_equal(chain.count, COUNT_OF(BEND));
    assert_levels(chain.items, BEND, chain.count, 1, 1e-3);
    assert_true(chain.items[3].bare);
}

CONTEXT_TEST(the_search_finds_a_curve_within_a_straight)
{
    const Level truth[] = {{.end = 400, .straight = true},
                           {.start = 400, .end = 480, .curvature = 1e-4, .bare = true},
                           {.start = 480, .end = 900, .straight = true, .bare = true}};
    Samples samples = noisy_samples(context, truth, COUNT_OF(truth));
    LevelSearch search = search_of(context, &samples);
    LevelChain chain = chain_of(context, &(Level){.end = 900, .straight = true}, 1);
    assert_true(improve_levels(&search, &chain));
    assert_int_equal(chain.count, COUNT_OF(truth));
    assert_levels(chain.items, truth, chain.count, 2, 0.05);
}

CONTEXT_TEST(a_long_line_is_found_whole_from_its_portions)
{
    Level levels[81];
    for (size_t i = 0; i < COUNT_OF(levels); i += 2) {
        double start = 400 * (double)i;
        levels[i] = (Level){.start = start, .end = start + 500, .straight = true};
        if (i + 1 < COUNT_OF(levels))
            levels[i + 1] = (Level){.start = start + 570,
                                    .end = start + 720,
                                    .curvature = (i % 4 ? 1 : -1) / (600.0 + (double)i)};
    }
    Samples samples = noisy_samples(context, levels, COUNT_OF(levels));
    LevelSearch search = search_of(context, &samples);
    LevelChain chain = {0};
    assert_true(
        segment(context, search.pool, search.rules, &samples, SIGMA, SHAPE_CLOTHOID, &chain));
    assert_true(search_levels(&search, true, &chain));
    assert_int_equal(chain.count, COUNT_OF(levels));
    assert_levels(chain.items, levels, chain.count, 1, 1e-3);
}

CONTEXT_TEST(the_shape_of_the_ramps_is_recognised)
{
    const Shape shapes[] = {SHAPE_CLOTHOID, SHAPE_BLOSS, SHAPE_SINE};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const Level truth[] = {
            {.end = 200, .straight = true},
            {.start = 400, .end = 600, .curvature = 1 / 300.0, .shape = shapes[i]},
            {.start = 800, .end = 1000, .straight = true, .shape = shapes[i]}};
        Samples samples = noisy_samples(context, truth, COUNT_OF(truth));
        LevelSearch search = search_of(context, &samples);
        LevelChain chain = chain_of(context, truth, COUNT_OF(truth));
        chain.items[1].shape = chain.items[2].shape = SHAPE_CLOTHOID;
        assert_true(relax_levels(&search, &chain) && choose_shape(&search, &chain));
        assert_int_equal(search.traits.shape, shapes[i]);
        assert_levels(chain.items, truth, chain.count, 1, 1e-3);
    }
}

static void assert_sound(const Level *levels, size_t count, double from, double to)
{
    const double least = MIN_PART_LENGTH - 1e-5;
    assert_near(levels[0].start, from, 0);
    assert_near(levels[count - 1].end, to, 0);
    for (const Level *level = levels; level < levels + count; level++) {
        assert_true(level->point ? level_length(level) == 0 : level_length(level) > least);
        assert_true(!level->straight || level->curvature == 0);
        if (level == levels)
            continue;
        assert_true(level->bare ? ramp_length(level) == 0 : ramp_length(level) > least);
        assert_false(level->straight && level[-1].straight);
    }
}

/* Keeps one of the models that are offered, each as likely as the others. */
typedef struct {
    const Model *base;
    Random random;
    Model kept;
    int offers;
} Lottery;

static void check_and_draw(Model *model, void *data)
{
    Lottery *lottery = data;
    assert_true(model->count <= lottery->base->count + MOST_NEW_LEVELS);
    assert_sound(model->levels, model->count, 0, 900);
    model_number_parameters(model);
    assert_true(model->parameter_count <= PARAMETERS_PER_LEVEL * model->count);
    lottery->offers++;
    if (model->count < 8 && random_uniform(&lottery->random, 0, lottery->offers) < 1)
        lottery->kept = *model;
}

TEST(every_edit_leaves_a_sound_chain_that_fits_the_window)
{
    Lottery lottery = {.random = {8}, .kept = model_of(BEND, COUNT_OF(BEND))};
    int offers = 0;
    for (int step = 0; step < 5000; step++) {
        Model base = lottery.kept;
        lottery.base = &base;
        lottery.offers = 0;
        offer_edits(
            &(Editor){.base = &base,
                      .focus = (size_t)random_uniform(&lottery.random, 0, (double)base.count),
                      .worst = random_uniform(&lottery.random, 0, 900),
                      .rules = &NEUTRAL_RULES,
                      .traits = {.mixed = true, .drawn = true},
                      .consider = check_and_draw,
                      .data = &lottery});
        offers += lottery.offers;
    }
    assert_true(offers > 20000);
}

TEST(parts_that_do_not_fit_between_the_ends_are_refused)
{
    Level levels[] = {{.end = 0.4, .straight = true}, {.start = 0.5, .end = 1.4, .curvature = 1}};
    assert_int_equal(levels_tidy(levels, 2, 0.2), 0);
    levels[1].end = 1.5;
    assert_int_equal(levels_tidy(levels, 2, 0.2), 2);
    assert_sound(levels, 2, 0, 1.5);
    assert_near(levels[1].curvature, 0.2, 0);
}

CONTEXT_TEST(holds_are_met_whatever_the_samples_say)
{
    Hold items[] = {{.from = 50, .to = 215, .straight = true, .curvature = NAN},
                    {.from = 300, .to = 440, .curvature = 1 / 805.0},
                    {.from = 560, .to = 620, .curvature = NAN, .guess = 1e-5}};
    Samples samples = noisy_samples(context, BEND, COUNT_OF(BEND));
    LevelSearch search = search_of(context, &samples);
    search.holds = (Holds){.items = items, .count = COUNT_OF(items)};
    LevelChain chain = chain_of(context, BEND, COUNT_OF(BEND));
    assert_true(impose_holds(search.pool, search.rules, &search.holds, &chain));
    assert_true(search_levels(&search, true, &chain));
    assert_sound(chain.items, chain.count, 0, 900);
    for (const Hold *hold = items; hold < items + COUNT_OF(items); hold++) {
        const Level *level = chain.items;
        while (level->end < hold->to - 1e-3)
            level++;
        assert_true(level->start < hold->from + 1e-3);
        assert_int_equal(level->straight, hold->straight);
        assert_true(isnan(hold->curvature) || level->curvature == hold->curvature);
    }
}

TEST(a_hold_stretches_its_level_but_does_not_change_its_kind)
{
    Hold hold = {.from = 250, .to = 480, .curvature = NAN};
    Holds holds = {.items = &hold, .count = 1};
    Model model = model_of(BEND, COUNT_OF(BEND));
    assert_true(try_keep_holds(&holds, model.levels, model.count));
    assert_near(model.levels[1].start, 250, 0);
    assert_near(model.levels[1].end, 480, 0);
    assert_true(model.levels[1].held && !model.levels[1].fixed);
    hold.straight = true;
    assert_false(try_keep_holds(&holds, model.levels, model.count));
    /* Its neighbour has no room for this one. */
    hold = (Hold){.from = 280, .to = 700, .curvature = NAN};
    model = model_of(BEND, 3);
    model.levels[1].end = 515;
    assert_false(try_keep_holds(&holds, model.levels, model.count));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_polynomial_is_one_part_of_its_own_degree),
        cmocka_unit_test(exact_polynomials_are_parted_at_their_joints),
        cmocka_unit_test(a_kink_becomes_a_curve_of_its_turn),
        cmocka_unit_test(the_search_mends_a_wrong_sequence),
        cmocka_unit_test(the_search_finds_a_curve_within_a_straight),
        cmocka_unit_test(a_long_line_is_found_whole_from_its_portions),
        cmocka_unit_test(the_shape_of_the_ramps_is_recognised),
        cmocka_unit_test(every_edit_leaves_a_sound_chain_that_fits_the_window),
        cmocka_unit_test(parts_that_do_not_fit_between_the_ends_are_refused),
        cmocka_unit_test(holds_are_met_whatever_the_samples_say),
        cmocka_unit_test(a_hold_stretches_its_level_but_does_not_change_its_kind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The realigner's solver and its parts, against closed forms, finite differences and `check`. */
#include "design/kinematics.h"
#include "geometry/projection.h"
#include "realign/solver/pins.h"
#include "realign/solver/rounding.h"
#include "realign/solver/speed_rules.h"
#include "realign/solver/sqp.h"
#include "realign/splicing.h"
#include "testing.h"

#define MAX_ELEMENTS 64
#define MAX_RULES (RULES_PER_LEVEL * MAX_MODEL_LEVELS)

/* Curves of alternate hands between straights of 300 m, from the origin due east. All turn alike,
 * whatever their radius and transitions. */
static Alignment line_of(Context *context, size_t curves, double radius, double ramp)
{
    Element *elements = POOL_NEW(&context->pool, Element, MAX_ELEMENTS);
    Alignment line = {.elements = elements};
    double arc = 0.3 * radius - ramp;
    elements[line.count++] = element_make(300, 0, 0, SHAPE_CLOTHOID);
    for (size_t i = 0; i < curves; i++) {
        double curvature = (i % 2 ? -1 : 1) / radius;
        if (ramp > 0)
            elements[line.count++] = element_make(ramp, 0, curvature, SHAPE_CLOTHOID);
        elements[line.count++] = element_make(arc, curvature, curvature, SHAPE_CLOTHOID);
        if (ramp > 0)
            elements[line.count++] = element_make(ramp, curvature, 0, SHAPE_BLOSS);
        elements[line.count++] = element_make(300, 0, 0, SHAPE_CLOTHOID);
    }
    elements_chain(elements, line.count);
    assert_true(alignment_index(context, &context->pool, &line));
    return line;
}

/* `place` is the element that is locked where it is, or -1. */
static Draft draft_of(Context *context, const Alignment *line, int place)
{
    Lock locks[MAX_ELEMENTS];
    for (int i = 0; i < MAX_ELEMENTS; i++)
        locks[i] = (Lock){
            .place = i == place, .radius_value = NAN, .length_value = NAN, .cant_value = NAN};
    Draft draft;
    assert_true(draft_from_alignment(context, &context->pool, line, locks, &draft));
    return draft;
}

static void set_cant(Draft *draft, double cant)
{
    for (size_t i = 0; i < draft->levels.count; i++) {
        DraftLevel *own = &draft->levels.items[i];
        own->cant = own->wanted_cant = own->level.straight ? 0 : cant;
    }
}

static Alignment alignment_of(Context *context, const Draft *draft)
{
    Alignment line;
    assert_true(draft_to_alignment(context, &context->pool, draft, &line));
    return line;
}

/* The line of a portion that holds the whole draft, after a step. */
static Alignment stepped(Context *context, Portion portion, const double *step)
{
    DraftLevel levels[MAX_MODEL_LEVELS];
    portion_move(&portion, step);
    for (size_t i = 0; i < portion.model.count; i++)
        levels[i] = (DraftLevel){.level = portion.model.levels[i], .cant = portion.cants[i]};
    Draft draft = {.levels = {.items = levels, .count = portion.model.count},
                   .origin = model_origin(&portion.model)};
    return alignment_of(context, &draft);
}

/* A target every 5 m or so along a track, from end to end. */
static Demands demands_of(Context *context, const Alignment *track)
{
    double length = alignment_length(track);
    Demands demands = {.ends = {alignment_pose(track, 0), alignment_pose(track, length)},
                       .lost_at = NAN};
    int steps = (int)(length / 5);
    for (int i = 0; i <= steps; i++) {
        double station = length * i / steps;
        Target target = {.sample = {.station = station, .weight = 1},
                         .at = alignment_pose(track, station).point,
                         .left = INFINITY,
                         .right = INFINITY};
        assert_true(LIST_PUSH(&context->pool, demands.targets, target));
    }
    return demands;
}

static Alignment solved(Context *context, Demands *demands, Draft *draft)
{
    assert_true(sqp_solve(context, demands, draft));
    assert_true(isnan(demands->lost_at));
    return alignment_of(context, draft);
}

static LimitRule rule_of(Quantity quantity, double value)
{
    return (LimitRule){.quantity = quantity,
                       .value = value,
                       .speed = {NAN, NAN},
                       .radius = {NAN, NAN},
                       .load = {NAN, NAN}};
}

static Traffic traffic_of(const LimitSet *set)
{
    return (Traffic){.set = set, .speed = 100, .slow_speed = 60, .load = NAN};
}

TEST(the_solver_finds_an_exact_track_over_several_portions)
{
    Context context = {0};
    Alignment track = line_of(&context, 12, 800, 60), start = line_of(&context, 12, 806, 50);
    Demands demands = demands_of(&context, &track);
    Draft draft = draft_of(&context, &start, -1);
    Alignment found = solved(&context, &demands, &draft);
    assert_int_equal(found.count, track.count);
    for (size_t i = 0; i < found.count; i++) {
        assert_near(found.elements[i].length, track.elements[i].length, 1e-3);
        assert_near(found.elements[i].curvature[0], track.elements[i].curvature[0], 1e-10);
        assert_near(vec_distance(found.elements[i].start, track.elements[i].start), 0, 1e-3);
    }
    pool_free(&context.pool);
}

/* A line forced aside at one place moves the others as a regression line follows one point. */
TEST(a_straight_forced_aside_moves_least)
{
    Context context = {0};
    Alignment track = line_of(&context, 0, 0, 0);
    Demands demands = demands_of(&context, &track);
    Draft draft = draft_of(&context, &track, -1);
    demands.targets.items[45].right = -0.05;
    Alignment found = solved(&context, &demands, &draft);
    double count = 61, spread = 25 * count * (square(count) - 1) / 12, forced = 225 - 150;
    for (int east = 0; east <= 300; east += 75) {
        double share =
            (1 / count + (east - 150) * forced / spread) / (1 / count + square(forced) / spread);
        assert_near(-alignment_project(&found, (Vec){east, 0}).offset, 0.05 * share, 1e-6);
    }
    pool_free(&context.pool);
}

/* 11.8 V^2 / R is the greatest cant plus the greatest deficiency, and the cant rises at 2 mm/m. */
TEST(a_speed_takes_the_curve_just_to_its_limits)
{
    Context context = {0};
    LimitRule rules[] = {rule_of(LIMIT_CANT, 100), rule_of(LIMIT_DEFICIENCY, 45)};
    LimitSet set = {.rules = {.items = rules, .count = COUNT_OF(rules)}};
    Traffic traffic = traffic_of(&set);
    Alignment track = line_of(&context, 1, 800, 20);
    Demands demands = demands_of(&context, &track);
    Draft draft = draft_of(&context, &track, -1);
    demands.traffic = &traffic;
    set_cant(&draft, 60);
    Alignment found = solved(&context, &demands, &draft);
    double cant = draft.levels.items[1].cant;
    assert_near(11.8 * 100 * 100 * found.elements[2].curvature[0] - cant, 45, 1e-4);
    assert_near(cant, 100, 1e-4);
    assert_near(found.elements[1].length, 50, 1e-4);
    assert_near(found.elements[3].length, 1.5 * 50, 1e-4);
    pool_free(&context.pool);
}

TEST(ties_and_a_pin_hold_against_the_track)
{
    Context context = {0};
    Alignment track = line_of(&context, 3, 800, 60), start = line_of(&context, 3, 800.2, 60);
    Demands demands = demands_of(&context, &track);
    Draft draft = draft_of(&context, &start, 6);
    demands.tied[0] = demands.tied[1] = true;
    demands.ends[0].point.north += 0.02;
    demands.ends[1].heading += 1e-4;
    Alignment found = solved(&context, &demands, &draft);
    assert_near(vec_distance(found.elements[6].start, start.elements[6].start), 0, 1e-5);
    assert_near(found.elements[6].heading, start.elements[6].heading, 1e-8);
    assert_near(found.elements[0].start.north, 0.02, 1e-5);
    assert_near(alignment_project(&found, demands.ends[1].point).offset, 0, 1e-5);
    assert_near(found.elements[found.count - 1].heading, demands.ends[1].heading, 1e-8);
    pool_free(&context.pool);
}

/* A step of up to `size` in m and mm, and to match in heading and curvature. */
static void draw_step(const Portion *portion, Random *random, double size, double *step)
{
    for (size_t j = 0; j < QP_MAX; j++)
        step[j] = j < portion->size ? random_uniform(random, -size, size) : 0;
    step[1] *= 1e-3;
    for (size_t i = 0; i < portion->model.count; i++)
        step[portion->model.index[i].curvature] *= 1e-5;
}

static double product(const double *a, const double *b, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

TEST(pin_rows_predict_how_a_joint_moves)
{
    Context context = {0};
    Random random = {1};
    Alignment line = line_of(&context, 2, 800, 60);
    Demands demands = demands_of(&context, &line);
    Draft draft = draft_of(&context, &line, 6);
    Portion portion;
    portion_open(&portion, &draft, 0, draft.origin, false);
    double rows[MAX_PIN_ROWS][QP_MAX], step[QP_MAX];
    SoftBound bounds[MAX_PIN_ROWS];
    assert_int_equal(pin_bounds(&portion, &demands, rows, bounds), 4);
    Element pinned = line.elements[6];
    for (int trial = 0; trial < 10; trial++) {
        draw_step(&portion, &random, 0.01, step);
        Element moved = stepped(&context, portion, step).elements[6];
        Vec local =
            vec_in_frame(vec_sub(moved.start, pinned.start), vec_from_heading(pinned.heading));
        assert_near(product(bounds[0].normal, step, bounds[0].width), PIN_STIFFNESS * local.north,
                    PIN_STIFFNESS * 5e-6);
        assert_near(product(bounds[1].normal, step, bounds[1].width),
                    PIN_STIFFNESS * 1000 * (moved.heading - pinned.heading), PIN_STIFFNESS * 5e-6);
        assert_near(product(bounds[2].normal, step, bounds[2].width), PIN_STIFFNESS * local.east,
                    PIN_STIFFNESS * 5e-6);
    }
    pool_free(&context.pool);
}

/* Each limit is near the value on the line, so random steps fall on both sides of it. */
static void assert_rule_is_the_check(Quantity quantity, double limit, double ramp)
{
    Context context = {0};
    Random random = {quantity};
    LimitRule given[] = {rule_of(LIMIT_GRADIENT, 100), rule_of(quantity, limit)};
    LimitSet set = {.rules = {.items = given, .count = COUNT_OF(given)}};
    Traffic traffic = traffic_of(&set);
    Alignment line = line_of(&context, 2, 800, ramp);
    Draft draft = draft_of(&context, &line, -1);
    set_cant(&draft, ramp > 0 ? 80 : 0);
    Portion portion;
    portion_open(&portion, &draft, 0, draft.origin, ramp > 0);
    Inequality *rules = POOL_NEW(&context.pool, Inequality, (size_t)MAX_RULES);
    size_t count = speed_rules(&portion, &traffic, rules);
    int passed = 0;
    for (int trial = 0; trial < 200; trial++) {
        double step[QP_MAX];
        draw_step(&portion, &random, 2, step);
        double least = INFINITY;
        for (size_t i = 0; i < count; i++)
            least = fmin(least, product(rules[i].normal, step, portion.size) - rules[i].bound);
        Alignment moved = stepped(&context, portion, step);
        Finding first;
        bool passes = count_failures(&moved, &traffic, &first) == 0;
        /* The rule for the shift is only a tangent. */
        if (fabs(least) > 0.01 && passes != (least > 0))
            fail_msg("%s: the rules are met by %g, but the check says otherwise",
                     QUANTITIES[quantity].name, least);
        passed += passes;
    }
    if (passed < 10 || passed > 190)
        fail_msg("%s: %d of 200 pass, which tests little", QUANTITIES[quantity].name, passed);
    pool_free(&context.pool);
}

TEST(speed_rules_allow_just_what_check_passes)
{
    assert_rule_is_the_check(LIMIT_RADIUS, 800, 60);
    assert_rule_is_the_check(LIMIT_LARGEST_RADIUS, 800, 60);
    assert_rule_is_the_check(LIMIT_CANT, 80, 60);
    assert_rule_is_the_check(LIMIT_DEFICIENCY, 68, 60);
    assert_rule_is_the_check(LIMIT_ACCELERATION, 0.44, 60);
    assert_rule_is_the_check(LIMIT_EXCESS, 27, 60);
    assert_rule_is_the_check(LIMIT_EXCESS_ACCELERATION, 0.176, 60);
    assert_rule_is_the_check(LIMIT_GRADIENT, 2, 60);
    assert_rule_is_the_check(LIMIT_CANT_RATE, 56, 60);
    assert_rule_is_the_check(LIMIT_DEFICIENCY_RATE, 47, 60);
    assert_rule_is_the_check(LIMIT_ACCELERATION_RATE, 0.31, 60);
    assert_rule_is_the_check(LIMIT_ARC_LENGTH, 180, 60);
    assert_rule_is_the_check(LIMIT_STRAIGHT_LENGTH, 300, 60);
    assert_rule_is_the_check(LIMIT_TRANSITION_LENGTH, 59, 60);
    assert_rule_is_the_check(LIMIT_SHIFT, 0.1125, 60);
    assert_rule_is_the_check(LIMIT_ABRUPT_DEFICIENCY, 148, 0);
    assert_rule_is_the_check(LIMIT_ABRUPT_RATE, 1.34, 0);
}

static double rounded_radius(double radius, const Traffic *traffic)
{
    Context context = {0};
    Alignment line = line_of(&context, 2, radius, 60);
    Draft draft = draft_of(&context, &line, -1);
    round_radii(&draft, 10, traffic);
    DraftLevel right_hand = draft.levels.items[3];
    assert_true(right_hand.curvature_held);
    pool_free(&context.pool);
    return -1 / right_hand.level.curvature;
}

TEST(a_radius_goes_to_the_nearest_lawful_multiple)
{
    LimitRule rule = rule_of(LIMIT_RADIUS, 801);
    LimitSet set = {.rules = {.items = &rule, .count = 1}};
    Traffic traffic = traffic_of(&set);
    assert_near(rounded_radius(803, NULL), 800, 1e-9);
    assert_near(rounded_radius(807, NULL), 810, 1e-9);
    assert_near(rounded_radius(803, &traffic), 810, 1e-9);
}

/* A deficiency of 70 mm needs 77.5 mm of cant, so 80: at 2 mm/m a clothoid of 40 m, and a Bloss
 * curve of 60 m. */
TEST(ramps_round_up_to_what_the_rounded_cant_needs)
{
    Context context = {0};
    LimitRule rule = rule_of(LIMIT_DEFICIENCY, 70);
    LimitSet set = {.rules = {.items = &rule, .count = 1}};
    Traffic traffic = traffic_of(&set);
    Alignment line = line_of(&context, 1, 800, 52);
    Draft draft = draft_of(&context, &line, -1);
    set_cant(&draft, 77.6);
    assert_int_equal(round_ramps(&draft, 25, &traffic), 2);
    Alignment found = alignment_of(&context, &draft);
    assert_near(draft.levels.items[1].cant, 80, 0);
    assert_near(found.elements[1].length, 50, 1e-9);
    assert_near(found.elements[3].length, 75, 1e-9);
    assert_true(has_fitting_cant(&draft, &traffic));
    pool_free(&context.pool);
}

static double end_heading(Context *context, const Draft *draft)
{
    Alignment line = alignment_of(context, draft);
    return element_end(&line.elements[line.count - 1]).heading;
}

TEST(splicing_keeps_the_turn)
{
    Context context = {0};
    Alignment line = line_of(&context, 1, 800, 0);
    Draft draft = draft_of(&context, &line, -1);
    assert_true(LIST_RESERVE(&context.pool, draft.levels, 8));
    split_level(&draft, 1, 0.25);
    assert_near(level_length(&draft.levels.items[2].level), 180, 1e-9);
    draft.levels.items[2].level.curvature = 1.0 / 900;
    add_ramp(&draft.levels.items[2], SHAPE_BLOSS);
    assert_near(end_heading(&context, &draft), 60.0 / 800 + 180.0 / 900, 1e-12);
    assert_int_equal(merge_twins(&draft), 0);
    merge_levels(&draft, 1, 2);
    assert_near(draft.levels.items[1].level.curvature, (60.0 / 800 + 180.0 / 900) / 240, 1e-15);
    split_level(&draft, 1, 0.5);
    assert_int_equal(merge_twins(&draft), 1);
    assert_int_equal(draft.levels.count, 3);
    pool_free(&context.pool);
}

/* The last arc of the curve is all but straight, so no length of it could take the turn back. */
TEST(the_tightest_arc_takes_back_a_changed_turn)
{
    Context context = {0};
    Alignment line = line_of(&context, 1, 800, 0);
    line.elements[3] = line.elements[2];
    line.elements[2] = element_make(100, 1e-6, 1e-6, SHAPE_CLOTHOID);
    elements_chain(line.elements, ++line.count);
    Draft draft = draft_of(&context, &line, -1);
    draft.levels.items[1].level.curvature = 1.0 / 840;
    draft_restore_turns(&draft, 0, draft.levels.count, 0);
    assert_near(level_length(&draft.levels.items[1].level), 0.3 * 840, 1e-9);
    assert_near(level_length(&draft.levels.items[2].level), 100, 1e-9);
    assert_near(end_heading(&context, &draft), 0.3 + 1e-4, 1e-12);
    pool_free(&context.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_solver_finds_an_exact_track_over_several_portions),
        cmocka_unit_test(a_straight_forced_aside_moves_least),
        cmocka_unit_test(a_speed_takes_the_curve_just_to_its_limits),
        cmocka_unit_test(ties_and_a_pin_hold_against_the_track),
        cmocka_unit_test(pin_rows_predict_how_a_joint_moves),
        cmocka_unit_test(speed_rules_allow_just_what_check_passes),
        cmocka_unit_test(a_radius_goes_to_the_nearest_lawful_multiple),
        cmocka_unit_test(ramps_round_up_to_what_the_rounded_cant_needs),
        cmocka_unit_test(splicing_keeps_the_turn),
        cmocka_unit_test(the_tightest_arc_takes_back_a_changed_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

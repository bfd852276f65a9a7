/* The request of a realignment and its audit, on lines whose moves are known in closed form. */
#include "numerics/range_tree.h"
#include "realign/request/audit.h"
#include "testing.h"

/* One element of 300 m from the origin. */
static Alignment line_of(Context *context, double curvature, double heading)
{
    Alignment line = {.elements = POOL_NEW(&context->pool, Element, 1), .count = 1};
    *line.elements = element_make(300, curvature, curvature, SHAPE_CLOTHOID);
    line.elements->heading = heading;
    assert_true(alignment_index(context, &context->pool, &line));
    return line;
}

/* Points on the start up to 260 m, but for a gap from 100 to 200 m. */
static Realignment task_of(Context *context, const Alignment *start, const Constraint *constraint,
                           int step)
{
    Realignment task = {.start = start, .radius_step = NAN, .length_step = NAN};
    Alignments starts = {.items = (Alignment *)start, .count = 1};
    TrackPlaces used = {0};
    for (int i = 0; i <= 260; i += step) {
        TrackPlace place = {.at = alignment_pose(start, i).point, .station = i, .weight = 1};
        assert_true((i > 100 && i < 200) || LIST_PUSH(&context->pool, used, place));
    }
    assert_true(!constraint || add_claims(context, constraint, &starts, start, &task.claims));
    const Claim *claim = task.claims.items;
    assert_true(lay_course(context, start, &used, claim ? (double[]){claim->from, claim->to} : NULL,
                           claim ? 2 : 0, &task.course));
    return task;
}

/* The start runs due east. The new line starts on it, and turns away to the left by 1 mm/m. */
static Verdict verdict_on(Constraint constraint)
{
    Context context = {0};
    Alignment start = line_of(&context, 0, 0), moved = line_of(&context, 0, asin(1e-3));
    Realignment task = task_of(&context, &start, &constraint, 1);
    Audit audit;
    assert_true(audit_line(&context.pool, &task, NULL, &moved, NULL, &audit));
    Verdict verdict = task.claims.count ? audit.verdicts[0] : (Verdict){.excess = -INFINITY};
    assert_int_equal(is_lawful(&audit), !is_exceeded(&verdict));
    pool_free(&context.pool);
    return verdict;
}

static Constraint limit_of(double from, double to, double left, double right)
{
    return (Constraint){.ends = {from, to}, .left = left, .right = right, .offset = NAN};
}

TEST(a_limit_is_judged_over_its_whole_extent)
{
    Verdict verdict = verdict_on(limit_of(20, 80.5, 0.05, NAN));
    assert_near(verdict.station, 80.5, 1e-3);
    assert_near(verdict.excess, 0.0305, 1e-9);
    verdict = verdict_on(limit_of(150, 20, 0.12, NAN));
    assert_near(verdict.slew, 0.15, 1e-9);
    assert_near(verdict.limit, 0.12, 0);
    verdict = verdict_on(limit_of(20, 80, NAN, 0.01));
    assert_near(verdict.excess, -0.03, 1e-9);
    assert_near(verdict.limit, -0.01, 0);
    assert_near(verdict_on(limit_of(-INFINITY, INFINITY, 0.28, 0.28)).excess, 0.02, 1e-9);
    assert_true(isinf(verdict_on(limit_of(400, 500, 0.1, 0.1)).excess));
}

TEST(a_fixed_point_keeps_its_offset_from_the_line)
{
    OutlinePoint mast = {.at = {50, 3}};
    Constraint fixed = limit_of(NAN, NAN, NAN, NAN);
    fixed.outline.items = &mast;
    fixed.outline.count = 1;
    fixed.offset = 2.95;
    Verdict verdict = verdict_on(fixed);
    assert_false(is_exceeded(&verdict));
    fixed.offset = 3;
    verdict = verdict_on(fixed);
    assert_near(verdict.excess, 0.05 - FIXED_TOLERANCE, 1e-5);
    assert_near(verdict.slew, 0.05, 1e-6);
    assert_near(verdict.limit, 0, 1e-5);
}

TEST(the_course_follows_an_arc_between_points_and_beyond_them)
{
    Context context = {0};
    Alignment start = line_of(&context, 1.0 / 200, 0);
    Course course = task_of(&context, &start, NULL, 10).course;
    assert_int_equal(course.unsurveyed.count, 2);
    assert_near(course.unsurveyed.items[0].from, 100, 0);
    assert_near(course.unsurveyed.items[1].to, 300, 0);
    for (size_t i = 1; i < course.places.count; i++) {
        const TrackPlace *place = &course.places.items[i];
        assert_near(vec_distance(place->at, (Vec){0, 200}), 200, 1e-9);
        assert_near(place->station - place[-1].station, PLACE_STEP / 2, PLACE_STEP / 2 + 1e-9);
    }
    pool_free(&context.pool);
}

TEST(a_range_tree_agrees_with_a_scan)
{
    Random random = {7};
    for (size_t count = 1; count < 40; count++) {
        Pool pool = {0};
        RangeTree places, ranges;
        double values[40], covers[40];
        assert_true(range_tree_open(&pool, count, &places) &&
                    range_tree_open(&pool, count, &ranges));
        for (size_t i = 0; i < count; i++) {
            values[i] = random_uniform(&random, -1, 1);
            covers[i] = -INFINITY;
            raise_place(&places, i, (Peak){values[i], i});
        }
        for (size_t trial = 0; trial < 20; trial++) {
            size_t first = (size_t)random_uniform(&random, 0, (double)count);
            size_t end = first + 1 + (size_t)random_uniform(&random, 0, (double)(count - first));
            double most = -INFINITY, cover = random_uniform(&random, -1, 1);
            raise_range(&ranges, first, end, (Peak){cover, trial});
            for (size_t i = first; i < end; i++) {
                most = fmax(most, values[i]);
                covers[i] = fmax(covers[i], cover);
            }
            assert_true(values[peak_of_range(&places, first, end).owner] == most);
        }
        for (size_t i = 0; i < count; i++)
            assert_true(peak_at_place(&ranges, i).value == covers[i]);
        pool_free(&pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_limit_is_judged_over_its_whole_extent),
        cmocka_unit_test(a_fixed_point_keeps_its_offset_from_the_line),
        cmocka_unit_test(the_course_follows_an_arc_between_points_and_beyond_them),
        cmocka_unit_test(a_range_tree_agrees_with_a_scan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

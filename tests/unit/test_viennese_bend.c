#include "testing.h"

#include "geometry/viennese_fit.h"

static Element random_bend(Random *random)
{
    Element bend =
        element_make(random_uniform(random, 20, 250), random_uniform(random, -2e-3, 2e-3),
                     random_uniform(random, -2e-3, 2e-3), SHAPE_VIENNESE);
    bend.start = (Vec){6500000, 6000000};
    bend.heading = random_uniform(random, -PI, PI);
    bend.form[0] = random_uniform(random, -0.1, 0.3);
    return bend;
}

/* As in buildingSMART's table for 1.8 m of height and 100 mm of cant. */
TEST(a_bend_ends_at_the_published_point)
{
    Element bend = element_make(100, 0, 1 / 300.0, SHAPE_VIENNESE);
    bend.form[0] = 0.12;
    assert_at(element_end(&bend).point, 99.763199, 4.499915, 1e-6);
}

TEST(its_curvature_turns_its_heading_and_keeps_within_the_swing)
{
    Random random = {1};
    for (int i = 0; i < 200; i++) {
        Element bend = random_bend(&random);
        double at = random_uniform(&random, 0.01, 0.99) * bend.length;
        double turn =
            element_pose(&bend, at + 0.001).heading - element_pose(&bend, at - 0.001).heading;
        double curvature = element_pose(&bend, at).curvature;
        assert_near(turn / 0.002, curvature, 1e-9);
        assert_true(fabs(curvature) <= tightest_curvature(&bend) + greatest_swing(&bend));
    }
}

TEST(the_same_lean_leads_back_from_its_end)
{
    Random random = {2};
    for (int i = 0; i < 50; i++) {
        Element bend = random_bend(&random);
        Pose end = element_end(&bend);
        Element back =
            element_make(bend.length, -bend.curvature[1], -bend.curvature[0], SHAPE_VIENNESE);
        back.start = end.point;
        back.heading = end.heading + PI;
        lean_towards(&back, bend.start);
        assert_near(back.form[0], bend.form[0], 1e-7);
        assert_at(element_end(&back).point, bend.start.east, bend.start.north, 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bend_ends_at_the_published_point),
        cmocka_unit_test(its_curvature_turns_its_heading_and_keeps_within_the_swing),
        cmocka_unit_test(the_same_lean_leads_back_from_its_end)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

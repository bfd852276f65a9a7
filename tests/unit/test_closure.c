#include "testing.h"

#include "design/closure.h"
#include "geometry/form.h"

/* Builds a layout forward, so that directions on which it must close are known. */
static Layout random_layout(Random *random, Leg *in, Leg *out, double *last_length)
{
    Layout layout = {.count = (size_t)random_uniform(random, 1, 4), .start = NAN};
    double hand = random_uniform(random, -1, 1) > 0 ? 1 : -1;
    bool reverse = layout.count == 2 && random_uniform(random, 0, 1) < 0.5;
    for (size_t i = 0; i < layout.count; i++)
        layout.spans[i] = (Span){(reverse && i ? -hand : hand) / random_uniform(random, 400, 4000),
                                 random_uniform(random, 20, 200), NAN};
    Element last = element_make(random_uniform(random, 10, 900), 0, 0, SHAPE_CLOTHOID);
    last.start = (Vec){6500000, 6000000};
    last.heading = random_uniform(random, -PI, PI);
    *in = (Leg){last.start, vec_from_heading(last.heading), last.length};
    for (size_t i = 0; i <= layout.count; i++) {
        Shape shape = (Shape)random_uniform(random, 0, SHAPE_POLYNOMIAL + 1);
        const char *fault = NULL;
        layout.easements[i] =
            (Easement){shape == SHAPE_CUBIC && i % layout.count ? SHAPE_BLOSS : shape,
                       random_uniform(random, 0, 1) < 0.2 ? 0 : random_uniform(random, 20, 150)};
        Element parts[2] = {easement_element(&layout, i, &fault),
                            element_make(0, 0, 0, SHAPE_CLOTHOID)};
        if (i < layout.count)
            parts[1] = element_make(layout.spans[i].length, layout.spans[i].curvature,
                                    layout.spans[i].curvature, SHAPE_CLOTHOID);
        for (int j = 0; j < 2; j++)
            if (parts[j].length > 0) {
                element_follow(&parts[j], &last);
                last = parts[j];
            }
    }
    *out = (Leg){element_end(&last).point, vec_from_heading(element_end(&last).heading), 500};
    *last_length = layout.spans[layout.count - 1].length;
    return layout;
}

static void assert_on(Leg leg, Pose pose)
{
    assert_near(vec_cross(leg.direction, vec_sub(pose.point, leg.start)), 0, 1e-6);
    assert_near(vec_turn(leg.direction, vec_from_heading(pose.heading)), 0, 1e-9);
}

TEST(random_layouts_close_on_their_directions)
{
    Random random = {1};
    for (int i = 0; i < 5000; i++) {
        Leg in, out;
        Closure closure;
        double last_length = 0;
        Layout layout = random_layout(&random, &in, &out, &last_length);
        bool reverse = layout.spans[0].curvature * layout.spans[layout.count - 1].curvature < 0;
        if (reverse && i % 2) {
            layout.spans[0].length = NAN;
            layout.start = in.length;
        }
        close_layout(&layout, in, out, &closure);
        assert_int_equal(closure.outcome, CLOSED);
        assert_near(closure.last_length, last_length, 1e-5);
        assert_near(closure.entry, in.length, 1e-3);
        assert_on(in, element_pose(closure.elements, 0));
        assert_on(out, element_end(&closure.elements[closure.count - 1]));
        for (size_t j = 1; j < closure.count; j++)
            assert_on(
                (Leg){closure.elements[j].start, vec_from_heading(closure.elements[j].heading), 0},
                element_end(&closure.elements[j - 1]));
    }
}

TEST(formed_transitions_have_their_end_curvatures_and_length)
{
    static const Shape FORMED[] = {SHAPE_POLYNOMIAL, SHAPE_C_BEZIER, SHAPE_PH_QUINTIC};
    Random random = {2};
    for (int i = 0; i < 150; i++) {
        Element element = element_make(random_uniform(&random, 30, 250),
                                       i % 5 ? random_uniform(&random, -0.003, 0.003) : 0,
                                       random_uniform(&random, -0.003, 0.003), FORMED[i % 3]);
        assert_null(set_form(&element, i % 3 ? "1.1" : "3;1"));
        assert_null(element_fault(&element));
        assert_near(element_pose(&element, 0).curvature, element.curvature[0], 1e-10);
        assert_near(element_end(&element).curvature, element.curvature[1], 1e-10);
        double at = random_uniform(&random, 1, 29);
        Pose before = element_pose(&element, at - 0.01), here = element_pose(&element, at),
             after = element_pose(&element, at + 0.01);
        assert_near(vec_distance(vec_sub(after.point, before.point),
                                 vec_scale(vec_from_heading(here.heading), 0.02)),
                    0, 1e-8);
        assert_near((after.heading - before.heading) / 0.02, here.curvature, 1e-8);
    }
}

TEST(the_quintic_polynomial_has_its_known_slope)
{
    Element element = element_make(100, 0, 0.001, SHAPE_POLYNOMIAL);
    assert_null(set_form(&element, "2;2"));
    assert_near(element_progress(&element, 30), 10 * 0.027 - 15 * 0.0081 + 6 * 0.00243, 1e-12);
    assert_near(element_slope(&element).steepness, 1.875, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_layouts_close_on_their_directions),
        cmocka_unit_test(formed_transitions_have_their_end_curvatures_and_length),
        cmocka_unit_test(the_quintic_polynomial_has_its_known_slope)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

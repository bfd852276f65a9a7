#include "testing.h"

#include "geometry/cubic.h"
#include "geometry/drawing.h"
#include "geometry/projection.h"

static Element random_element(Random *random)
{
    Shape shape = (Shape)random_uniform(random, 0, SHAPE_CUBIC);
    Element element =
        element_make(random_uniform(random, 5, 400), random_uniform(random, -0.01, 0.01),
                     random_uniform(random, -0.01, 0.01), shape);
    double kind = random_uniform(random, 0, 1);
    if (kind < 0.5)
        element.curvature[0] = element.curvature[1] *= kind < 0.25;
    return element;
}

/* Written from the definitions, apart from shape_ramp. */
static double ramp(Shape shape, double t)
{
    const double values[] = {t, 3 * t * t - 2 * t * t * t, (1 - cos(PI * t)) / 2,
                             t - sin(2 * PI * t) / (2 * PI),
                             t < 0.5 ? 2 * t * t : 1 - 2 * square(1 - t)};
    return values[shape];
}

static Pose integrate_in_small_steps(const Element *element)
{
    const int steps = 100000;
    double step = element->length / steps, change = element->curvature[1] - element->curvature[0];
    Pose pose = {{0, 0}, 0, 0};
    for (int i = 0; i < steps; i++) {
        double turn =
            step * (element->curvature[0] + change * ramp(element->shape, (i + 0.5) / steps));
        pose.point = vec_step(pose.point, vec_from_heading(pose.heading + turn / 2), step);
        pose.heading += turn;
    }
    return pose;
}

TEST(elements_end_where_their_curvature_leads)
{
    Random random = {1};
    for (int i = 0; i < 60; i++) {
        Element element = random_element(&random);
        Pose end = element_end(&element), expected = integrate_in_small_steps(&element);
        assert_near(vec_distance(end.point, expected.point), 0, 1e-6);
        assert_near(end.heading, expected.heading, 1e-9);
    }
}

TEST(a_clothoid_follows_the_fresnel_integrals)
{
    /* C(1) and S(1), Abramowitz and Stegun, table 7.7. */
    Element element = element_make(100, 0, PI / 100, SHAPE_CLOTHOID);
    assert_at(element_end(&element).point, 77.98934, 43.82591, 1e-5);
}

TEST(a_cubic_parabola_is_its_equation_either_way_round)
{
    Element in = element_make(cubic_length(130, 1.0 / 300), 0, 1.0 / 300, SHAPE_CUBIC);
    assert_at(element_end(&in).point, 130, 130.0 * 130 / 1800, 1e-7);
    Element back = element_make(in.length, -1.0 / 300, 0, SHAPE_CUBIC);
    element_follow(&back, &in);
    back.heading += PI;
    assert_at(element_end(&back).point, 0, 0, 1e-7);
}

static Alignment random_alignment(Context *context, Random *random, size_t count)
{
    Alignment alignment = {NULL, POOL_NEW(&context->pool, Element, count), .count = count};
    for (size_t i = 0; i < count; i++)
        alignment.elements[i] = random_element(random);
    alignment.elements[0].start = (Vec){6500000, 6000000};
    alignment.elements[0].station = -250;
    elements_chain(alignment.elements, count);
    assert_true(alignment_index(context, &context->pool, &alignment));
    return alignment;
}

TEST(station_and_offset_come_back_from_their_point)
{
    Context context = {0};
    Random random = {2};
    Alignment alignment = random_alignment(&context, &random, 200);
    for (int i = 0; i < 5000; i++) {
        double station = random_uniform(&random, -250, alignment_end(&alignment)),
               offset = random_uniform(&random, -20, 20);
        Pose pose = alignment_pose(&alignment, station);
        Vec point = vec_step(pose.point, vec_left(vec_from_heading(pose.heading)), offset);
        Foot foot = alignment_project_near(&alignment, point, station + 3);
        assert_near(foot.station, station, 1e-6);
        assert_near(foot.offset, offset, 1e-6);
        /* The line crosses itself, so another part of it may be nearer, but none may be missed. */
        assert_true(foot_distance(&alignment, alignment_project(&alignment, point)) <=
                    fabs(offset) + 1e-6);
    }
    pool_free(&context.pool);
}

TEST(a_point_abeam_of_the_end_of_a_piece_has_its_foot_there)
{
    Context context = {0};
    Random random = {4};
    Alignment alignment = random_alignment(&context, &random, 400);
    for (size_t i = 1; i < alignment.piece_count; i++) {
        const Piece *piece = &alignment.pieces[i];
        double offset = random_uniform(&random, -5, 5);
        for (int side = -1; side <= 1; side += 2) {
            Foot foot = alignment_project_near(&alignment, point_beside(piece->pose, offset),
                                               piece->station + 0.5 * side);
            assert_near(foot.station, piece->station, 1e-6);
            assert_near(foot.offset, offset, 1e-6);
        }
    }
    pool_free(&context.pool);
}

TEST(a_drawing_stays_within_a_millimetre)
{
    Context context = {0};
    Random random = {3};
    Alignment alignment = random_alignment(&context, &random, 30);
    Drawing drawing = {0};
    assert_true(draw_stretch(&context.pool, &alignment, -250, alignment_end(&alignment),
                             DRAWING_TOLERANCE, &drawing));
    for (size_t i = 1; i < drawing.points.count; i++) {
        Vec middle = vec_scale(vec_add(drawing.points.items[i - 1], drawing.points.items[i]), 0.5);
        assert_near(alignment_project_near(&alignment, middle, drawing.stations.items[i]).offset, 0,
                    0.001);
    }
    pool_free(&context.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elements_end_where_their_curvature_leads),
        cmocka_unit_test(a_clothoid_follows_the_fresnel_integrals),
        cmocka_unit_test(a_cubic_parabola_is_its_equation_either_way_round),
        cmocka_unit_test(station_and_offset_come_back_from_their_point),
        cmocka_unit_test(a_point_abeam_of_the_end_of_a_piece_has_its_foot_there),
        cmocka_unit_test(a_drawing_stays_within_a_millimetre)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "survey/cleaning/spikes.h"
#include "survey/gaps.h"
#include "survey/scatter.h"

#include "testing.h"

#define MOST_POINTS 64
#define PLACES 3000

/* Points on a circle, or on a straight if `curvature` is 0, after the given steps. */
static Track lay_out(const double *steps, size_t count, double curvature, TrackPoint *points)
{
    double station = 0;
    for (size_t i = 0; i <= count; i++) {
        double turn = station * curvature;
        Vec at = curvature == 0 ? (Vec){station, 0}
                                : (Vec){sin(turn) / curvature, (1 - cos(turn)) / curvature};
        points[i] = track_point(at, (uint32_t)i);
        station += i < count ? steps[i] : 0;
    }
    return (Track){.points = points, .count = count + 1};
}

TEST(scatter_follows_a_noisy_stretch_and_ignores_a_spike)
{
    Random random = {1};
    float sizes[PLACES];
    for (size_t i = 0; i < PLACES; i++)
        sizes[i] = (float)fabs(random_normal(&random) * (i >= 1000 && i < 1300 ? 6 : 1));
    for (size_t i = 500; i < 505; i++)
        sizes[i] = 1000;
    sizes[2000] = NAN;
    local_scatter(sizes, PLACES, 1, 1);
    for (size_t i = 0; i < PLACES; i++)
        if (i >= 1000 && i < 1300)
            assert_near(sizes[i], 6.5, 2.5);
        else if (i < 900 || i >= 1400)
            assert_near(sizes[i], 1, 0);
}

TEST(too_few_sizes_have_the_usual_scatter)
{
    float sizes[] = {9, 9, 9};
    local_scatter(sizes, 3, 2, 10);
    assert_near(sizes[0], 2, 0);
    assert_near(sizes[2], 2, 0);
}

TEST(a_step_is_judged_by_those_around_it)
{
    TrackPoint points[MOST_POINTS];
    const double steps[] = {1, 1, 1, 100, 1, 1, 1, 10, 10, 10, 50, 10, 10, 10, 90, 90, 90, 90, 90};
    Track track = lay_out(steps, COUNT_OF(steps), 0, points);
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        assert_int_equal(is_gap(&track, 0, i, i + 1), i == 3);
    points[3].drawn = points[4].drawn = true;
    assert_false(is_gap(&track, 0, 3, 4));
    points[3].loose_end = points[4].loose_end = true;
    assert_true(is_gap(&track, 0, 3, 4));
}

TEST(a_habitual_stride_is_no_gap_unless_it_cuts_a_curve)
{
    TrackPoint points[MOST_POINTS];
    const double steps[] = {100, 100, 100, 5, 5, 5, 5, 5, 5, 100, 5, 5, 5, 5, 5, 5};
    Track track = lay_out(steps, COUNT_OF(steps), 0, points);
    double stride = habitual_stride(&track, 5);
    assert_true(is_gap(&track, 0, 9, 10));
    assert_false(is_gap(&track, stride, 9, 10));
    track = lay_out(steps, COUNT_OF(steps), 1.0 / 300, points);
    assert_true(is_gap(&track, stride, 9, 10));
}

TEST(a_spike_goes_alone_at_any_place_and_curvature)
{
    const double steps[] = {50, 50, 10, 10, 3, 7, 10, 10, 20, 50, 50};
    const double curvatures[] = {0, 1.0 / 5000, -1.0 / 300};
    for (size_t k = 0; k < COUNT_OF(curvatures); k++)
        for (size_t wrong = 0; wrong < COUNT_OF(steps); wrong++) {
            TrackPoint points[MOST_POINTS];
            Site items[MOST_POINTS];
            Track track = lay_out(steps, COUNT_OF(steps), curvatures[k], points);
            /* The first round has no spike. */
            points[wrong].at.north += wrong > 0 ? 3 : 0;
            Sites sites = {.items = items, .reach = LEAST_REACH};
            sites_gather(&track, (Section){0, track.count}, &sites);
            assert_int_equal(set_aside_spikes(&track, &sites), wrong > 0);
            for (size_t i = 0; i < track.count; i++)
                assert_int_equal(points[i].status == POINT_OUTLIER, wrong > 0 && i == wrong);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scatter_follows_a_noisy_stretch_and_ignores_a_spike),
        cmocka_unit_test(too_few_sizes_have_the_usual_scatter),
        cmocka_unit_test(a_step_is_judged_by_those_around_it),
        cmocka_unit_test(a_habitual_stride_is_no_gap_unless_it_cuts_a_curve),
        cmocka_unit_test(a_spike_goes_alone_at_any_place_and_curvature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "stages/survey/arc_points.h"

#include "io/survey/survey_rows.h"

#define CHORD_SAG 0.001  /* m, as in the lines that are written */
#define LEAST_SAG 1e-5   /* m; three points that bend less are a straight */
#define LEAST_RADIUS 1.0 /* m; no element has less, and in a drawing it is a symbol */
#define MOST_RADIUS 1e7  /* m; beyond it the centre is too far for its points to be precise */

typedef LIST(TrackPoint) Points;

static bool circle_through(Vec start, Vec middle, Vec end, Circle *circle)
{
    Vec back = vec_sub(start, middle), on = vec_sub(end, middle);
    double area = vec_cross(back, on);
    if (!(fabs(area) > LEAST_SAG * vec_distance(start, end)))
        return false;
    Vec sum = vec_sub(vec_scale(back, vec_dot(on, on)), vec_scale(on, vec_dot(back, back)));
    Vec spoke = vec_scale(vec_left(sum), 0.5 / area);
    *circle = (Circle){.centre = vec_add(middle, spoke), .radius = vec_length(spoke)};
    return circle->radius >= LEAST_RADIUS && circle->radius <= MOST_RADIUS;
}

/* The points between two of the three, whose middle is `middle`. */
static bool add_between(Context *context, Survey *survey, const TrackPoint *middle,
                        const TrackPoint *from, Points *points)
{
    Circle circle = survey->circles.items[survey->arcs.items[middle->record] - 1];
    Vec spoke = vec_sub(from->at, circle.centre);
    double hand = vec_cross(vec_sub(middle->at, middle[-1].at), vec_sub(middle[1].at, middle->at));
    double turn = vec_turn(spoke, vec_sub(from[1].at, circle.centre));
    if (turn * hand < 0)
        turn += copysign(2 * PI, hand);
    int chords = (int)greater(2, ceil(fabs(turn) / sqrt(8 * CHORD_SAG / circle.radius)));
    double height = survey_number(survey, ROLE_HEIGHT, from->record);
    double rise = survey_number(survey, ROLE_HEIGHT, from[1].record) - height;
    if (survey->count + (size_t)chords > MAX_SURVEY_POINTS)
        return FAIL(context, "along its arcs it has over the limit of %d points; use --where",
                    MAX_SURVEY_POINTS);
    for (int i = 1; i < chords; i++) {
        TrackPoint point = *middle;
        point.at = vec_add(circle.centre, vec_rotate(spoke, vec_from_heading(turn * i / chords)));
        point.record = (uint32_t)survey->count;
        if (!copy_record(&context->pool, survey, middle->record) ||
            !LIST_PUSH(&context->pool, *points, point))
            return FAIL_MEMORY(context);
        if (!isnan(rise))
            survey->numbers[ROLE_HEIGHT].items[point.record] = height + rise * i / chords;
    }
    return true;
}

static bool trace_track(Context *context, Survey *survey, Track *track)
{
    Points points = {0};
    for (const TrackPoint *point = track->points; point < track->points + track->count; point++) {
        Circle circle;
        bool is_arc = survey->arcs.items[point->record] &&
                      circle_through(point[-1].at, point->at, point[1].at, &circle);
        if (is_arc && !LIST_PUSH(&context->pool, survey->circles, circle))
            return FAIL_MEMORY(context);
        survey->arcs.items[point->record] = is_arc ? (uint32_t)survey->circles.count : 0;
        TRY(!is_arc || add_between(context, survey, point, point - 1, &points));
        if (!LIST_PUSH(&context->pool, points, *point))
            return FAIL_MEMORY(context);
        TRY(!is_arc || add_between(context, survey, point, point, &points));
    }
    track->points = points.items;
    track->count = points.count;
    return true;
}

bool trace_arcs(Context *context, Survey *survey)
{
    for (size_t i = 0; i < survey->tracks.count && survey->arcs.count > 0; i++)
        if (!trace_track(context, survey, &survey->tracks.items[i]))
            return FAIL_WITHIN(context, "%s", survey->path);
    return true;
}

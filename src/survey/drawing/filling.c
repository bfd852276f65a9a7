#include "survey/drawing/filling.h"

#include "survey/sites.h"

#define FILL_STEP 8.0        /* m; the tightest curves still turn gently from one to the next */
#define MOST_PER_SEGMENT 500 /* bounds the cost of a segment to a wild vertex */
/* m; whoever draws a curve adds a vertex before missing it by much more */
#define CHORD_SLACK 0.2
#define ALIKE_LENGTHS 3.0   /* greatest ratio of two segments on one curve */
#define SHARPEST_BEND 0.8   /* rad at a vertex of a curve; more is a corner */
#define LEAST_LOGGED 50     /* vertices; cleaning has too little to go by in fewer */
#define EVEN_RATIO 1.25     /* of two steps; no vehicle changes speed faster */
#define EVEN_SHARE 0.8      /* of the steps, the rest being gaps, stops and spikes */
#define CREEPING_STEP 0.5   /* m; a shorter one is as much noise as motion */
#define LONG_RATIO 4.5      /* of a segment to those beside it */
#define LEAST_LONG 15.0     /* m; a fast train's receiver takes steps almost as long */
#define STRAIGHT_TURN 0.002 /* rad, that noise alone may turn a segment by */

typedef LIST(TrackPoint) FilledPoints;

static Bend vertex_bend(const Track *track, size_t index)
{
    const TrackPoint *point = &track->points[index];
    return bend_at(point[-1].at, point->at, point[1].at);
}

/* The curvature at a vertex; 0 where it is a corner, or where a straight meets a curve. */
static double curvature_at(const Track *track, size_t index)
{
    Bend bend = vertex_bend(track, index);
    bool alike = greater(bend.before, bend.after) < ALIKE_LENGTHS * lesser(bend.before, bend.after);
    double chord = vec_distance(track->points[index - 1].at, track->points[index + 1].at);
    return alike && fabs(bend.turn) < SHARPEST_BEND ? 2 * sin(bend.turn) / chord : 0;
}

/* Of the segment that ends at vertex `to`: what both its ends agree on. */
static double segment_curvature(const Track *track, size_t to)
{
    if (track->count < 3)
        return 0;
    double entry = curvature_at(track, to > 1 ? to - 1 : to);
    double exit = curvature_at(track, to + 1 < track->count ? to : to - 1);
    if (entry * exit <= 0)
        return 0;
    return fabs(entry) < fabs(exit) ? entry : exit;
}

static bool fill_segment(Pool *pool, const Track *track, size_t to, FilledPoints *filled)
{
    const TrackPoint *end = &track->points[to], *start = end - 1;
    Vec side = vec_sub(end->at, start->at);
    double length = vec_length(side);
    int steps = (int)lesser(round(length / FILL_STEP), MOST_PER_SEGMENT);
    if (steps < 2 || (start->loose_end && end->loose_end) || start->status != POINT_USED ||
        end->status != POINT_USED)
        return true;
    double curvature = segment_curvature(track, to);
    double sagitta = curvature * square(length) / 8;
    for (int i = 1; i < steps; i++) {
        double share = (double)i / steps;
        Vec at = vec_step(start->at, side, share);
        at = vec_step(at, vec_left(side), -4 * sagitta * share * (1 - share) / length);
        TrackPoint point = track_point(at, NO_RECORD);
        point.drawn = true;
        /* A segment is one statement, however many points stand for it. */
        point.weight = (float)(1 / ((steps - 1) * (square(CHORD_SLACK) + square(sagitta))));
        TRY(LIST_PUSH(pool, *filled, point));
    }
    return true;
}

bool fill_drawn(Context *context, Track *track)
{
    FilledPoints filled = {0};
    for (size_t i = 0; i < track->count; i++)
        if ((i > 0 && !fill_segment(&context->pool, track, i, &filled)) ||
            !LIST_PUSH(&context->pool, filled, track->points[i]))
            return FAIL_MEMORY(context);
    track->points = filled.items;
    track->count = filled.count;
    return true;
}

bool looks_logged(const Track *track)
{
    size_t even = 0;
    for (size_t i = 1; i + 1 < track->count; i++) {
        Bend bend = vertex_bend(track, i);
        double longer = greater(bend.before, bend.after);
        even += longer < greater(EVEN_RATIO * lesser(bend.before, bend.after), CREEPING_STEP);
    }
    return track->count >= LEAST_LOGGED && (double)even > EVEN_SHARE * (double)track->count;
}

/* A chord across a gap in a curve turns more at its end than the line does at the next vertex. */
static bool meets_as_straight(const Track *track, size_t vertex, size_t next)
{
    if (vertex == 0 || next == 0 || vertex + 1 >= track->count || next + 1 >= track->count)
        return true;
    return fabs(vertex_bend(track, vertex).turn) <
           2 * fabs(vertex_bend(track, next).turn) + STRAIGHT_TURN;
}

double long_straight_share(const Track *track)
{
    double least = greater(LEAST_LONG, LONG_RATIO * usual_step(track)), straight = 0, total = 0;
    for (size_t to = 1; to < track->count; to++) {
        const TrackPoint *end = &track->points[to];
        double length = vec_distance(end->at, end[-1].at);
        total += length;
        if (length > least && !(end->loose_end && end[-1].loose_end) &&
            meets_as_straight(track, to, to + 1) &&
            (to < 2 || meets_as_straight(track, to - 1, to - 2)))
            straight += length;
    }
    return total > 0 ? straight / total : 0;
}

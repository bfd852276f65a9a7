#include "realign/request/course.h"

#include "numerics/statistics.h"
#include "survey/gaps.h"

#include <string.h>

/* m. A step between points is a gap if it is GAP_STEPS usual ones, within these bounds: the first
 * is above the step of a total station, and the second above that of any survey on a straight. */
#define SHORTEST_GAP 25.0
#define LONGEST_STEP 120.0
#define EDGE_LENGTH 20.0 /* m of points whose mean offset is that of the track at a gap's edge */
#define ON_START 0.05    /* m; a mean offset below this is the survey's error, and wear */
#define LEAST_CHORD 1e-3 /* m; a shorter one has no direction */

typedef struct {
    Pool *pool;
    const Alignment *start;
    Alignment shape; /* the start with its joints closed, wherever that takes it */
    const TrackPlaces *used;
    const double *edges, *edges_end; /* those that are still to come */
    Course *course;
} CourseLayout;

/* At the edge of unsurveyed track. `way` leads from that point into the survey. */
static TrackPlace edge_anchor(const CourseLayout *layout, size_t index, int way)
{
    const TrackPlace *points = layout->used->items;
    double station = points[index].station;
    Moments offsets = {0};
    for (size_t i = index;
         i < layout->used->count && fabs(points[i].station - station) <= EDGE_LENGTH;
         i += (size_t)way)
        moments_add(&offsets, points[i].offset);
    /* A fit has weighed those points already. */
    double offset = layout->start->evidence || fabs(offsets.mean) < ON_START ? 0 : offsets.mean;
    return (TrackPlace){.at = point_beside(alignment_pose(layout->start, station), offset),
                        .station = station,
                        .offset = offset};
}

/* The start's shape, laid through both anchors. */
static Vec point_between(const CourseLayout *layout, TrackPlace before, TrackPlace after,
                         double station)
{
    Vec origin = alignment_pose(&layout->shape, before.station).point;
    Vec chord = vec_sub(alignment_pose(&layout->shape, after.station).point, origin);
    if (vec_length(chord) < LEAST_CHORD)
        return before.at;
    Vec local = vec_in_frame(vec_sub(alignment_pose(&layout->shape, station).point, origin), chord);
    return vec_add(before.at, vec_rotate(vec_scale(local, 1 / vec_dot(chord, chord)),
                                         vec_sub(after.at, before.at)));
}

/* Beyond the survey both anchors are the same, and the start keeps its distance. */
static TrackPlace place_at(const CourseLayout *layout, TrackPlace before, TrackPlace after,
                           double station)
{
    double length = after.station - before.station;
    double share = length > 0 ? (station - before.station) / length : 0;
    TrackPlace place = {.station = station,
                        .offset = before.offset + share * (after.offset - before.offset)};
    place.at = station >= before.station && station <= after.station
                   ? point_between(layout, before, after, station)
                   : point_beside(alignment_pose(layout->start, station), before.offset);
    return place;
}

/* Adds the places after `from` and before `to`, and the edges up to `to`. */
static bool fill(CourseLayout *layout, TrackPlace before, TrackPlace after, double from, double to,
                 PlaceKind kind)
{
    size_t steps = (size_t)ceil(greater(to - from, 0) / PLACE_STEP);
    for (size_t i = 1;;) {
        double station = i < steps ? from + (to - from) * (double)i / (double)steps : INFINITY;
        bool is_edge = layout->edges < layout->edges_end && *layout->edges <= lesser(station, to);
        if (is_edge)
            station = *layout->edges++;
        else if (i++ >= steps)
            return true;
        TrackPlace place = place_at(layout, before, after, station);
        place.kind = (unsigned char)kind;
        place.is_edge = is_edge;
        TRY(LIST_PUSH(layout->pool, layout->course->places, place));
    }
}

static bool fill_unsurveyed(CourseLayout *layout, TrackPlace before, TrackPlace after, double from,
                            double to)
{
    Unsurveyed stretch = {from, to, greater(fabs(before.offset), fabs(after.offset))};
    return LIST_PUSH(layout->pool, layout->course->unsurveyed, stretch) &&
           fill(layout, before, after, from, to, PLACE_UNSURVEYED);
}

/* From an end of the start to the nearest point. A few metres need no survey of their own. */
static bool fill_end(CourseLayout *layout, size_t index, int way)
{
    TrackPlace point = layout->used->items[index];
    double from = way > 0 ? alignment_start(layout->start) : point.station;
    double to = way > 0 ? point.station : alignment_end(layout->start);
    if (to - from <= SHORTEST_GAP)
        return fill(layout, point, point, from, to, PLACE_BETWEEN);
    TrackPlace edge = edge_anchor(layout, index, way);
    return fill_unsurveyed(layout, edge, edge, from, to);
}

static bool find_longest_step(CourseLayout *layout, double *longest)
{
    const TrackPlaces *used = layout->used;
    double *steps = POOL_NEW(layout->pool, double, used->count);
    TRY(steps);
    for (size_t i = 1; i < used->count; i++)
        steps[i - 1] = used->items[i].station - used->items[i - 1].station;
    *longest = clamp(GAP_STEPS * median(steps, used->count - 1), SHORTEST_GAP, LONGEST_STEP);
    pool_release(layout->pool, steps);
    return true;
}

static bool add_places(CourseLayout *layout)
{
    const TrackPlaces *used = layout->used;
    double longest = 0;
    TRY(find_longest_step(layout, &longest) && fill_end(layout, 0, 1));
    for (size_t i = 0;; i++) {
        TrackPlace own = used->items[i];
        TRY(LIST_PUSH(layout->pool, layout->course->places, own));
        if (i + 1 == used->count)
            return fill_end(layout, i, -1);
        TrackPlace next = used->items[i + 1];
        if (next.station - own.station > longest)
            TRY(fill_unsurveyed(layout, edge_anchor(layout, i, -1), edge_anchor(layout, i + 1, 1),
                                own.station, next.station));
        else
            TRY(fill(layout, own, next, own.station, next.station, PLACE_BETWEEN));
    }
}

bool lay_course(Context *context, const Alignment *start, const TrackPlaces *used,
                const double *edges, size_t edge_count, Course *course)
{
    Pool *pool = &context->pool;
    CourseLayout layout = {
        .pool = pool,
        .start = start,
        .shape = {.elements = POOL_NEW(pool, Element, start->count), .count = start->count},
        .used = used,
        .edges = edges,
        .edges_end = edge_count ? edges + edge_count : edges,
        .course = course};
    if (!layout.shape.elements)
        return FAIL_MEMORY(context);
    memcpy(layout.shape.elements, start->elements, start->count * sizeof *start->elements);
    elements_chain(layout.shape.elements, start->count);
    TRY(alignment_index(context, pool, &layout.shape));
    return add_places(&layout) || FAIL_MEMORY(context);
}

static size_t places_before(const TrackPlaces *places, double station)
{
    size_t low = 0, high = places->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (places->items[middle].station < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

PlaceRange places_within(const TrackPlaces *places, double from, double to)
{
    return (PlaceRange){places_before(places, from),
                        places_before(places, nextafter(to, INFINITY))};
}

#include "fit/plan_samples.h"

#include "numerics/statistics.h"
#include "survey/drawing/filling.h"

#define LONGEST_SPAN 4.5  /* m; a main line's shortest element still gets half a dozen samples */
#define SHORTEST_SPAN 1.0 /* m; likewise for a tramway's */
#define SPAN_PER_ROOT_RADIUS 0.25 /* transitions shorten with the radius, about as its root */
/* The share of the line that is flatter than what sets the span: all but blunders. */
#define TIGHT_SHARE 0.98
#define FEW_SAMPLES 20    /* with fewer, the line is sampled as finely as its noise allows */
#define NO_CURVATURE 1e-9 /* 1/m; keeps a straight line's radius finite */
#define REMNANT_PARTS 3   /* a sample within one of so many of a span from the last is dropped */
#define LEAST_STEP 0.01   /* m; keeps the stations in order where feet fall back */
#define LEAST_SPACING 0.1 /* m; keeps what is divided by the spacing finite */

#define MARKER_SPACING 8.0 /* m; the heading changes little in that, as the integration needs */
#define GAP_STEPS 3        /* of the spacing; one lost sample is no gap */
#define MAX_MARKERS 500    /* bounds the time that one gap takes */

static double point_weight(const TrackPoint *point)
{
    return (double)point->weight * point->share;
}

static bool gather_points(Pool *pool, const Track *track, Vec origin, Samples *samples,
                          Places *places)
{
    samples->list.count = places->count = 0;
    for (size_t i = next_used(track, 0); i < track->count;) {
        Vec first = track->points[i].at, sum = {0, 0};
        double weight = 0;
        bool filled = is_filled(track, i);
        for (; i < track->count && is_filled(track, i) == filled; i = next_used(track, i + 1)) {
            Vec offset = vec_sub(track->points[i].at, first);
            if (vec_dot(offset, offset) > square(samples->span))
                break;
            sum = vec_step(sum, offset, point_weight(&track->points[i]));
            weight += point_weight(&track->points[i]);
        }
        Vec place = vec_step(vec_sub(first, origin), sum, 1 / weight);
        Sample sample = {.weight = weight, .filled = filled};
        /* A remnant at the end would give the last side a wild direction. */
        if (places->count > 0 &&
            vec_distance(place, places->items[places->count - 1]) < samples->span / REMNANT_PARTS)
            continue;
        TRY(LIST_PUSH(pool, samples->list, sample) && LIST_PUSH(pool, *places, place));
    }
    return true;
}

static Vec side_after(const Places *places, size_t i)
{
    return vec_sub(places->items[i + 1], places->items[i]);
}

/* The angle between side i and the tangent at its end, or at its start if `way` is -1. */
static double tangent_angle(const Places *places, size_t i, int way)
{
    if (places->count < 3)
        return 0;
    bool is_at_end = way > 0 ? i + 2 == places->count : i == 0;
    if (is_at_end)
        way = -way;
    Vec side = side_after(places, i), other = side_after(places, way > 0 ? i + 1 : i - 1);
    return way * vec_turn(side, other) * vec_length(side) / (vec_length(side) + vec_length(other));
}

static void develop_polyline(Samples *samples, const Places *places, Pose *start)
{
    Sample *items = samples->list.items;
    *start = (Pose){.point = places->items[0]};
    double heading = 0;
    for (size_t i = 0; i + 1 < samples->list.count; i++) {
        Vec side = side_after(places, i);
        double entry = tangent_angle(places, i, -1), exit = tangent_angle(places, i, 1);
        if (i == 0)
            start->heading = vec_heading(side) - entry;
        heading += i == 0 ? entry : vec_turn(side_after(places, i - 1), side);
        /* The length of a clothoid with these tangents, to second order. */
        double length =
            vec_length(side) * (1 + (2 * square(entry) + 2 * square(exit) + entry * exit) / 30);
        items[i + 1].station = items[i].station + length;
        items[i + 1].ordinate = items[i].ordinate + heading * length;
    }
}

/* Scales the weights to a median of 1 and measures the spacing. */
static bool normalise(Context *context, Pool *pool, Samples *samples)
{
    Sample *items = samples->list.items;
    double *values = POOL_NEW(pool, double, samples->list.count);
    if (!values)
        return FAIL_MEMORY(context);
    size_t count = 0;
    for (size_t i = 0; i < samples->list.count; i++)
        if (sample_is_measured(&items[i]))
            values[count++] = items[i].weight;
    double usual = median(values, count);
    count = 0;
    for (size_t i = 0; i < samples->list.count; i++) {
        items[i].weight /= usual;
        items[i].scale = 1;
        if (i > 0 && items[i].weight > 0)
            values[count++] = items[i].station - items[i - 1].station;
    }
    samples->spacing = greater(median(values, count), LEAST_SPACING);
    pool_release(pool, values);
    return true;
}

/* Curvature that only the tightest curves exceed, read over four sides to quieten the noise. */
static bool tight_curvature(Pool *pool, const Places *places, double *curvature)
{
    double *values = POOL_NEW(pool, double, places->count);
    TRY(values);
    size_t count = 0;
    for (size_t i = 0; i + 4 < places->count; i++) {
        Vec from = vec_sub(places->items[i + 2], places->items[i]);
        Vec to = vec_sub(places->items[i + 4], places->items[i + 2]);
        values[count++] = 2 * fabs(vec_turn(from, to)) / (vec_length(from) + vec_length(to));
    }
    *curvature = quantile(values, count, TIGHT_SHARE);
    pool_release(pool, values);
    return true;
}

bool samples_from_points(Context *context, Pool *pool, const Track *track, Vec origin,
                         Samples *samples, Places *places, Pose *start)
{
    double shortest = greater(samples->span, SHORTEST_SPAN), curvature = 0;
    samples->span = greater(shortest, LONGEST_SPAN);
    if (!gather_points(pool, track, origin, samples, places) ||
        !tight_curvature(pool, places, &curvature))
        return FAIL_MEMORY(context);
    double span = samples->list.count < FEW_SAMPLES
                      ? shortest
                      : greater(SPAN_PER_ROOT_RADIUS / sqrt(curvature + NO_CURVATURE), shortest);
    if (span < samples->span) {
        samples->span = span;
        if (!gather_points(pool, track, origin, samples, places))
            return FAIL_MEMORY(context);
    }
    develop_polyline(samples, places, start);
    return normalise(context, pool, samples);
}

static bool add_sample(Pool *pool, Samples *samples, Places *places, const Alignment *alignment,
                       Sample sample)
{
    Pose pose = alignment_pose(alignment, sample.station);
    return LIST_PUSH(pool, samples->list, sample) &&
           LIST_PUSH(pool, *places, point_beside(pose, sample.offset));
}

/* Markers let the solver integrate through a gap, and show how uncertain the line is there. */
static bool add_markers(Pool *pool, Samples *samples, Places *places, const Alignment *alignment,
                        double from, double to)
{
    if (to - from < GAP_STEPS * greater(samples->spacing, MARKER_SPACING / 2))
        return true;
    int steps = (int)lesser(ceil((to - from) / MARKER_SPACING), MAX_MARKERS);
    for (int i = 1; i < steps; i++)
        TRY(add_sample(pool, samples, places, alignment,
                       (Sample){.station = from + (to - from) * i / steps}));
    return true;
}

/* The double integral of an element's curvature from its start, and the single one. */
static double developed(const Element *element, double distance, double *slope)
{
    double within = clamp(distance, 0, element->length);
    Ramp ramp = shape_ramp(element->shape, within / element->length);
    double change = (element->curvature[1] - element->curvature[0]) * element->length;
    *slope = element->curvature[0] * within + change * ramp.integral;
    return element->curvature[0] * square(within) / 2 +
           change * element->length * ramp.second_integral + *slope * (distance - within);
}

/* Sets the ordinates from the offsets and the alignment that they refer to. */
static void samples_develop(Samples *samples, const Alignment *alignment)
{
    const Element *element = alignment->elements, *last = element + alignment->count - 1;
    double ordinate = 0, slope = 0, turn = 0;
    for (size_t i = 0; i < samples->list.count; i++) {
        Sample *sample = &samples->list.items[i];
        for (; element < last && sample->station > element[1].station; element++) {
            ordinate += slope * element->length + developed(element, element->length, &turn);
            slope += turn;
        }
        double distance = sample->station - element->station;
        sample->ordinate =
            ordinate + slope * distance + developed(element, distance, &turn) + sample->offset;
    }
}

bool samples_from_feet(Context *context, Pool *pool, const Track *track, const Foot *feet,
                       const Alignment *alignment, Samples *samples, Places *places)
{
    samples->list.count = places->count = 0;
    double previous = -INFINITY;
    for (size_t i = next_used(track, 0); i < track->count;) {
        double first = feet[i].station;
        Sample sample = {.filled = is_filled(track, i)};
        for (; i < track->count && feet[i].station - first <= samples->span &&
               is_filled(track, i) == sample.filled;
             i = next_used(track, i + 1)) {
            double weight = point_weight(&track->points[i]);
            sample.station += weight * (feet[i].station - first);
            sample.offset += weight * feet[i].offset;
            sample.weight += weight;
        }
        sample.station = greater(first + sample.station / sample.weight, previous + LEAST_STEP);
        sample.offset /= sample.weight;
        if ((samples->list.count > 0 &&
             !add_markers(pool, samples, places, alignment, previous, sample.station)) ||
            !add_sample(pool, samples, places, alignment, sample))
            return FAIL_MEMORY(context);
        previous = sample.station;
    }
    samples_develop(samples, alignment);
    return normalise(context, pool, samples);
}

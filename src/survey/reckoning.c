#include "survey/reckoning.h"

#define RECKONED_WEIGHT 0.25F /* as if it had twice the error of a fix */

typedef struct {
    TrackPoint *points;
    const Instruments *instruments;
    bool odometer;
} Reckoner;

static bool is_fixed(const TrackPoint *point)
{
    return point->status == POINT_USED && !isnan(point->at.east);
}

/* Steps rise and fall; an odometer hardly ever falls, and ends far from where it began. */
static bool has_odometer(const Track *track, const double *distances)
{
    double last = NAN, rises = 0, falls = 0, count = 0;
    for (size_t i = 0; i < track->count; i++) {
        double distance = distances[track->points[i].record];
        if (isnan(distance))
            continue;
        rises += distance > last;
        falls += distance < last;
        count++;
        last = distance;
    }
    double first = NAN;
    for (size_t i = 0; i < track->count && isnan(first); i++)
        first = distances[track->points[i].record];
    /* Steps that only grow, as a train gathers speed, are told by the fixes. */
    for (size_t i = 1; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        double step = vec_distance(point->at, point[-1].at), reading = distances[point->record],
               change = reading - distances[point[-1].record];
        if (is_fixed(point) && is_fixed(point - 1) && step > 0.2 && !isnan(change) && i > 1)
            return fabs(change - step) < fabs(reading - step);
    }
    return falls < 0.05 * count && rises > 0.3 * count && last > first;
}

/* From the point before to this one, on the ground; NaN if the instruments do not tell. */
static Vec step_to(const Reckoner *reckoner, size_t index)
{
    const Instruments *instruments = reckoner->instruments;
    uint32_t from = reckoner->points[index - 1].record, to = reckoner->points[index].record;
    double length =
        instruments->distances[to] - (reckoner->odometer ? instruments->distances[from] : 0);
    double start = heading_of(instruments->headings[from]),
           end = heading_of(instruments->headings[to]);
    double heading = isnan(start) ? end : isnan(end) ? start : start + wrap_angle(end - start) / 2;
    return vec_scale(vec_from_heading(heading), length);
}

static bool has_steps(const Reckoner *reckoner, size_t first, size_t last)
{
    for (size_t i = first; i <= last; i++)
        if (isnan(step_to(reckoner, i).east))
            return false;
    return true;
}

/* A biased heading and a wrong wheel size turn and scale the whole path, so where its ends are
 * far apart the misclosure is taken out that way; otherwise in proportion to distance. */
static void spread(const Reckoner *reckoner, Section lost, Vec reached, double length)
{
    Vec from = reckoner->points[lost.first - 1].at, chord = vec_sub(reached, from),
        miss = vec_sub(reckoner->points[lost.end].at, reached);
    Vec ratio = vec_scale(vec_in_frame(miss, chord), 1 / greater(vec_dot(chord, chord), 1e-12));
    double travelled = 0;
    for (size_t i = lost.first; i < lost.end; i++) {
        Vec *at = &reckoner->points[i].at;
        travelled += vec_length(step_to(reckoner, i));
        *at = vec_length(chord) > length / 2
                  ? vec_add(*at, vec_rotate(vec_sub(*at, from), ratio))
                  : vec_step(*at, miss, travelled / greater(length, 1e-9));
    }
}

/* Forward from the fix before, or else backward from the fix after. */
static Reckoned traverse(const Reckoner *reckoner, Section lost, bool forward, bool closed)
{
    TrackPoint *points = reckoner->points;
    Reckoned reckoned = {points[lost.first].record, points[lost.end - 1].record,
                         lost.end - lost.first, 0, NAN};
    Vec at = points[forward ? lost.first - 1 : lost.end].at;
    Vec factor = reckoner->instruments->to_grid(reckoner->instruments->data, at);
    for (size_t k = 0; k < reckoned.count + closed; k++) {
        size_t i = forward ? lost.first + k : lost.end - 1 - k;
        Vec step = step_to(reckoner, forward ? i : i + 1);
        at = vec_step(at, vec_rotate(step, factor), forward ? 1 : -1);
        reckoned.length += vec_length(step);
        if (k < reckoned.count)
            points[i] = (TrackPoint){.at = at,
                                     .weight = RECKONED_WEIGHT,
                                     .share = 1,
                                     .record = points[i].record,
                                     .status = POINT_USED,
                                     .reckoned = true};
        if (k % 64 == 63)
            factor = reckoner->instruments->to_grid(reckoner->instruments->data, at);
    }
    if (closed) {
        reckoned.misclosure = vec_distance(at, points[lost.end].at);
        spread(reckoner, lost, at, reckoned.length);
    }
    return reckoned;
}

bool reckon(Pool *pool, Track *track, const Instruments *instruments, Reckonings *reckonings)
{
    Reckoner reckoner = {track->points, instruments, has_odometer(track, instruments->distances)};
    for (Section lost = {0, 0}; lost.first < track->count; lost.first = ++lost.end) {
        bool unplaced = false;
        for (; lost.end < track->count && !is_fixed(&track->points[lost.end]); lost.end++)
            unplaced |= isnan(track->points[lost.end].at.east);
        if (lost.end == lost.first)
            continue;
        bool forward = lost.first > 0 && has_steps(&reckoner, lost.first, lost.end - 1);
        bool backward = lost.end < track->count && has_steps(&reckoner, lost.first + 1, lost.end);
        /* With no fix to close on, a receiver's poor positions are as good a guess. */
        if ((forward && backward) || (unplaced && (forward || backward)))
            TRY(LIST_PUSH(pool, *reckonings,
                          traverse(&reckoner, lost, forward, forward && backward)));
    }
    return true;
}

#include "survey/gaps.h"

#include "numerics/statistics.h"

#define SIDE_STEPS 5      /* their median ignores two holes or odd points */
#define LEAST_STEP 0.5    /* m; closer points mark one place */
#define STRIDE_STEPS 3.0  /* usual steps, from which a step is a stride */
#define MOST_STRIDE 25.0  /* usual steps; 200 m on straights to 8 m in curves */
#define HABIT_SHARE 0.1   /* of the length, that strides in a row must cover */
#define STRIDE_SPREAD 1.6 /* the longest stride over the mean one, when set out by eye */
#define STRAIGHT_TURN 0.1 /* rad; a stride that turns more cuts across a curve */
#define BURST_STEPS 4     /* beside one, that show a way of working; tunnels seldom come so many */
/* of the step to the next; a longer run of points is a stretch of its own */
#define BURST_SHARE 0.4
#define MOST_BURST_STEP 150.0 /* m; no one surveys track more sparsely */
/* A receiver loses less than both of these under any bridge. */
#define LONG_LOSS_POINTS 10
#define LONG_LOSS_LENGTH 50.0 /* m */

double spacing_beyond(const Track *track, size_t from, int way)
{
    double steps[SIDE_STEPS];
    size_t count = 0, room = way > 0 ? track->count - 1 - from : from;
    Vec last = track->points[from].at;
    for (size_t i = 1; i <= room && count < SIDE_STEPS; i++) {
        const TrackPoint *point = &track->points[way > 0 ? from + i : from - i];
        double step = vec_distance(point->at, last);
        if (point->status == POINT_USED && step >= LEAST_STEP) {
            steps[count++] = step;
            last = point->at;
        }
    }
    /* One step may itself be a hole, and of two the shorter is the surer. */
    if (count <= 2)
        return count == 2 ? lesser(steps[0], steps[1]) : 0;
    return median(steps, count);
}

double habitual_stride(const Track *track, double spacing)
{
    double length = 0, paired_length = 0, pairs = 0, previous = 0;
    for (size_t i = 1; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        bool both_used = point->status == POINT_USED && point[-1].status == POINT_USED;
        double step = both_used ? vec_distance(point->at, point[-1].at) : 0;
        bool is_stride = step > STRIDE_STEPS * spacing && step < MOST_STRIDE * spacing;
        length += step;
        if (is_stride && previous > 0) {
            paired_length += (step + previous) / 2;
            pairs++;
        }
        previous = is_stride ? step : 0;
    }
    return paired_length > HABIT_SHARE * length ? STRIDE_SPREAD * paired_length / pairs : 0;
}

static bool runs_straight(const Track *track, size_t before, size_t after)
{
    Vec step = vec_sub(track->points[after].at, track->points[before].at);
    Vec behind = chord_from(track, before, -1, LEAST_GAP / 2);
    Vec ahead = chord_from(track, after, 1, LEAST_GAP / 2);
    double entry = vec_length(behind) > 0 ? vec_turn(vec_scale(behind, -1), step) : 0;
    double exit = vec_length(ahead) > 0 ? vec_turn(step, ahead) : 0;
    return lesser(fabs(entry), fabs(exit)) < STRAIGHT_TURN;
}

/* How many steps between bursts of points follow the used point `from` in a row, up to BURST_STEPS.
 * Each is long enough to excuse a step of `length`. */
static int count_burst_steps(const Track *track, size_t from, int way, double length)
{
    int count = 0;
    size_t room = way > 0 ? track->count - 1 - from : from;
    Vec last = track->points[from].at, burst_start = last;
    for (size_t i = 1; i <= room && count < BURST_STEPS; i++) {
        const TrackPoint *point = &track->points[way > 0 ? from + i : from - i];
        if (point->status != POINT_USED)
            continue;
        double step = vec_distance(point->at, last), burst = vec_distance(last, burst_start);
        if (step > MOST_BURST_STEP || burst > BURST_SHARE * lesser(length, MOST_BURST_STEP))
            break;
        if (GAP_STEPS * step >= length && burst <= BURST_SHARE * step) {
            count++;
            burst_start = point->at;
        }
        last = point->at;
    }
    return count;
}

bool is_gap(const Track *track, double stride, size_t before, size_t after)
{
    const TrackPoint *from = &track->points[before], *to = &track->points[after];
    Vec step = vec_sub(to->at, from->at);
    if (vec_dot(step, step) <= square(LEAST_GAP))
        return false;
    if (from->drawn && to->drawn && !(from->loose_end && to->loose_end))
        return false;
    if (after - before > LOST_RUN)
        return true;
    double length = vec_length(step);
    if (length <= stride && runs_straight(track, before, after))
        return false;
    if (length <=
        GAP_STEPS * greater(spacing_beyond(track, before, -1), spacing_beyond(track, after, 1)))
        return false;
    return count_burst_steps(track, before, -1, length) +
               count_burst_steps(track, after, 1, length) <
           BURST_STEPS;
}

bool is_long_loss(size_t points, double length)
{
    return points >= LONG_LOSS_POINTS || (points >= LOST_RUN && length >= LONG_LOSS_LENGTH);
}

#include "survey/drawing/strays.h"

#define STOP_RADIUS 1.0 /* m; no track turns back within it */
#define STOP_TURNS 3    /* sharp ones; a corner has one, and a step to the side two */
/* rad. Without a spike the line goes on as it came; without the tip of a corner it still turns by
 * over 30 degrees. */
#define SMOOTH_TURN (15 * DEGREE)

static double turn_at(Vec before, Vec at, Vec after)
{
    return fabs(vec_turn(vec_sub(at, before), vec_sub(after, at)));
}

static bool is_sharp(const Track *line, size_t index)
{
    const TrackPoint *point = &line->points[index];
    return index > 0 && index + 1 < line->count &&
           turn_at(point[-1].at, point->at, point[1].at) > PI / 3;
}

static size_t count_stop(const Track *line, size_t index)
{
    size_t turns = 0, last = index, next = index + 1;
    for (; next < line->count &&
           vec_distance(line->points[next].at, line->points[index].at) < STOP_RADIUS;
         next++)
        if (is_sharp(line, next)) {
            turns++;
            last = next;
        }
    if (turns < STOP_TURNS)
        return 0;
    return (next == line->count ? line->count - 1 : last) - index;
}

static bool is_spike(const Track *line, size_t index)
{
    if (index < 2 || index + 2 >= line->count)
        return false;
    const TrackPoint *tip = &line->points[index];
    return vec_distance(tip[-1].at, tip[1].at) > 0 &&
           turn_at(tip[-2].at, tip[-1].at, tip[1].at) < SMOOTH_TURN &&
           turn_at(tip[-1].at, tip[1].at, tip[2].at) < SMOOTH_TURN;
}

size_t count_strays(const Track *line, size_t index)
{
    if (index + 1 == line->count || !is_sharp(line, index + 1))
        return 0;
    size_t stop = count_stop(line, index);
    return stop > 0 ? stop : is_spike(line, index + 1);
}

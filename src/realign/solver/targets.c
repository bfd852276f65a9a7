#include "realign/solver/targets.h"

#include "base/sorting.h"

/* One target stands for the points within this length, so that the solver costs by the kilometre
 * and slow running does not attract the line. */
#define SAMPLE_SPAN 4.0 /* m */
/* Its weight is the mean of theirs, within these bounds, so that no stretch is ignored and none
 * rules the others. */
#define LEAST_WEIGHT 0.01
#define GREATEST_WEIGHT 4.0
/* Between sparse points, light targets keep the line from looping unseen. */
#define LONGEST_UNAIMED 25.0 /* m */
#define BETWEEN_WEIGHT 0.05

static Target free_target(Vec at, double station, double weight)
{
    return (Target){.sample = {.station = station, .weight = weight},
                    .at = at,
                    .left = INFINITY,
                    .right = INFINITY};
}

Target end_target(Vec at, double station)
{
    return free_target(at, station, NO_WEIGHT);
}

/* Of the surveyed points in one span, which starts at one of them. Moves `first` past it. */
static Target mean_target(const Realignment *task, size_t *first)
{
    const TrackPlaces *places = &task->course.places;
    const TrackPlace *own = &places->items[*first];
    double total = 0, station = 0, offset = 0;
    size_t count = 0;
    for (; *first < places->count && places->items[*first].station < own->station + SAMPLE_SPAN;
         ++*first) {
        const TrackPlace *place = &places->items[*first];
        count += place->kind == PLACE_SURVEYED;
        total += place->weight;
        station += place->weight * place->station;
        offset += place->weight * place->offset;
    }
    double weight = clamp(total / (double)count, LEAST_WEIGHT, GREATEST_WEIGHT);
    if (count == 1)
        return free_target(own->at, own->station, weight);
    Pose pose = alignment_pose(task->start, station / total);
    return free_target(point_beside(pose, offset / total), station / total, weight);
}

static double surveyed_length(const Realignment *task)
{
    double length = alignment_length(task->start);
    for (size_t i = 0; i < task->course.unsurveyed.count; i++)
        length -= task->course.unsurveyed.items[i].to - task->course.unsurveyed.items[i].from;
    return length;
}

/* A metre without survey weighs as much as one with it: the track there is just as hard to move. */
bool aim_at_track(Pool *pool, const Realignment *task, Demands *demands)
{
    const TrackPlaces *places = &task->course.places;
    Targets *targets = &demands->targets;
    double reached = alignment_start(task->start), surveyed_weight = 0;
    *targets = (Targets){0};
    for (size_t i = 0; i < places->count;) {
        const TrackPlace *place = &places->items[i];
        Target target = free_target(place->at, place->station, BETWEEN_WEIGHT);
        if (place->kind == PLACE_SURVEYED) {
            target = mean_target(task, &i);
            surveyed_weight += target.sample.weight;
        } else {
            i++;
            target.sample.filled = place->kind == PLACE_UNSURVEYED;
            if (place->is_edge ||
                (!target.sample.filled && place->station < reached + LONGEST_UNAIMED))
                continue;
        }
        TRY(LIST_PUSH(pool, *targets, target));
        reached = target.sample.station;
    }
    demands->spacing =
        greater(surveyed_length(task) / surveyed_weight, SAMPLE_SPAN / GREATEST_WEIGHT);
    for (size_t i = 0; i < targets->count; i++)
        if (targets->items[i].sample.filled)
            targets->items[i].sample.weight = PLACE_STEP / demands->spacing;
    return LIST_PUSH(pool, *targets, end_target(task->ends[1].point, alignment_end(task->start)));
}

/* The solver aims just inside a limit, as a soft bound always gives way a little. Between limits
 * that leave no room, it aims at the middle. */
static Target limited_target(Vec at, double station, double left, double right)
{
    double margin = has_room(left, right) ? FIXED_TOLERANCE : lesser((left + right) / 2, 0);
    Target target = free_target(at, station, NO_WEIGHT);
    target.left = left - margin;
    target.right = right - margin;
    return target;
}

static bool gather_limits(Pool *pool, const Realignment *task, const Witness *witnesses,
                          Targets *given)
{
    for (size_t i = 0; i < task->course.places.count; i++) {
        const TrackPlace *place = &task->course.places.items[i];
        const double *limits = witnesses[i].limits;
        if (witnesses[i].watched)
            TRY(LIST_PUSH(pool, *given,
                          limited_target(place->at, place->station, limits[0], limits[1])));
    }
    for (size_t i = 0; i < task->claims.count; i++) {
        const Claim *claim = &task->claims.items[i];
        if (claim->kind == CLAIM_POINT)
            TRY(LIST_PUSH(
                pool, *given,
                limited_target(claim->point, claim->from, -claim->offset, claim->offset)));
    }
    return true;
}

/* Two at one place become one, which halves the solver's work on a sparse survey. */
static bool add_in_order(Pool *pool, const Targets *given, Targets *targets)
{
    Keyed *order = POOL_NEW(pool, Keyed, given->count + 1);
    TRY(order && LIST_RESERVE(pool, *targets, given->count + 1));
    for (uint32_t i = 0; i < given->count; i++)
        order[i] = (Keyed){.key = given->items[i].sample.station, .index = i};
    sort_keyed(order, given->count);
    for (size_t i = 0; i < given->count; i++) {
        const Target *next = &given->items[order[i].index];
        Target *last = &targets->items[targets->count > 0 ? targets->count - 1 : 0];
        if (targets->count > 0 && vec_distance(last->at, next->at) == 0 && isinf(last->left) &&
            isinf(last->right)) {
            last->left = next->left;
            last->right = next->right;
        } else {
            targets->items[targets->count++] = *next;
        }
    }
    pool_release(pool, order);
    return true;
}

bool add_limits(Pool *pool, const Realignment *task, const Witness *witnesses, const Targets *track,
                Targets *targets)
{
    Targets given = {0};
    *targets = (Targets){0};
    for (size_t i = 0; i + 1 < track->count; i++)
        TRY(LIST_PUSH(pool, given, track->items[i]));
    TRY(gather_limits(pool, task, witnesses, &given) && add_in_order(pool, &given, targets));
    pool_release(pool, given.items);
    return LIST_PUSH(pool, *targets, track->items[track->count - 1]);
}

void move_targets(Targets *targets, const Alignment *line)
{
    Follower follower = {.alignment = line};
    double lag = 0;
    for (Target *target = targets->items; target < targets->items + targets->count; target++) {
        Foot foot = follow(&follower, target->at, target->sample.station + lag);
        lag = foot.station - target->sample.station;
        target->sample.station = foot.station;
        target->slew = -foot.offset;
    }
}

size_t targets_before(const Targets *targets, double station)
{
    size_t low = 0, high = targets->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (targets->items[middle].sample.station < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

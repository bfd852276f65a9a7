#include "realign/targets.h"

#include "base/sorting.h"

/* One target stands for the points within this length, so that the solver costs by the kilometre
 * and slow running does not attract the line. */
#define SAMPLE_SPAN 4.0 /* m */
/* Its weight is the mean of theirs, within these bounds, so that no stretch is ignored and none
 * rules the others. */
#define LEAST_WEIGHT 0.01
#define GREATEST_WEIGHT 4.0
/* Where there are no points, sparse and light targets hold the line near its start. */
#define GAP_SPACING 25.0 /* m */
#define GAP_WEIGHT 0.05
#define NO_WEIGHT 1e-12 /* of a target that only marks a place; at 0 it would not be measured */

static Target free_target(Vec at, double station, double weight)
{
    return (Target){.sample = {.station = station, .weight = weight},
                    .at = at,
                    .left = INFINITY,
                    .right = INFINITY};
}

static Target target_beside(const Alignment *start, double station, double offset, double weight)
{
    return free_target(point_beside(alignment_pose(start, station), offset), station, weight);
}

static bool fill_gap(Pool *pool, const Alignment *start, double from, double to, Targets *targets)
{
    for (int i = 1; from + i * GAP_SPACING < to - GAP_SPACING; i++)
        TRY(LIST_PUSH(pool, *targets, target_beside(start, from + i * GAP_SPACING, 0, GAP_WEIGHT)));
    return true;
}

static Target mean_target(const Alignment *start, const Placed *points, size_t count)
{
    double total = 0, station = 0, offset = 0;
    for (const Placed *placed = points; placed < points + count; placed++) {
        total += placed->point->weight;
        station += placed->point->weight * placed->foot.station;
        offset += placed->point->weight * placed->foot.offset;
    }
    double weight = clamp(total / (double)count, LEAST_WEIGHT, GREATEST_WEIGHT);
    return target_beside(start, station / total, offset / total, weight);
}

static bool add_existing(Pool *pool, const Alignment *start, const Existing *existing,
                         Targets *targets)
{
    const Placed *points = existing->items;
    double reached = alignment_start(start);
    for (size_t first = 0, end = 0; first < existing->count; first = end) {
        double from = points[first].foot.station;
        while (end < existing->count && points[end].foot.station < from + SAMPLE_SPAN)
            end++;
        Target target = mean_target(start, points + first, end - first);
        TRY(fill_gap(pool, start, reached, from, targets) && LIST_PUSH(pool, *targets, target));
        reached = target.sample.station;
    }
    return fill_gap(pool, start, reached, alignment_end(start), targets);
}

/* The solver aims just inside a limit, as a soft bound always gives way a little. */
static Target witness_target(const Witness *witness)
{
    double margin = has_room(witness) ? FIXED_TOLERANCE : 0;
    Target target = free_target(witness->at, witness->station, NO_WEIGHT);
    target.left = witness->left - margin;
    target.right = witness->right - margin;
    return target;
}

static bool add_in_order(Pool *pool, const Targets *given, Targets *targets)
{
    Keyed *order = POOL_NEW(pool, Keyed, given->count);
    TRY(order);
    for (uint32_t i = 0; i < given->count; i++)
        order[i] = (Keyed){.key = given->items[i].sample.station, .index = i};
    sort_keyed(order, given->count);
    for (size_t i = 0; i < given->count; i++)
        TRY(LIST_PUSH(pool, *targets, given->items[order[i].index]));
    pool_release(pool, order);
    return true;
}

bool set_targets(Pool *pool, const Alignment *start, const Existing *existing,
                 const Witnesses *witnesses, const Alignment *latest, Demands *demands)
{
    Targets given = {0};
    Targets *targets = &demands->targets;
    TRY(add_existing(pool, start, existing, &given));
    for (size_t i = 0; i < witnesses->count; i++)
        if (witnesses->items[i].watched)
            TRY(LIST_PUSH(pool, given, witness_target(&witnesses->items[i])));
    targets->count = 0;
    TRY(add_in_order(pool, &given, targets));
    pool_release(pool, given.items);
    TRY(LIST_PUSH(pool, *targets,
                  free_target(demands->ends[1].point, alignment_end(start), NO_WEIGHT)));
    for (size_t i = 0; latest && i < targets->count; i++) {
        Target *target = &targets->items[i];
        target->sample.station =
            alignment_project_near(latest, target->at, target->sample.station).station;
    }
    return true;
}

#include "realign/search/pressing.h"

#include "realign/search/search.h"

#define TIGHTER_SHARE 0.75 /* of the largest slew */
/* A line is pressed only where the demands have multiplied its largest slew by this. */
#define FAR_FACTOR 2.0

/* NaN if there is too little to gain. */
static double tighter_limit(const Demands *demands)
{
    double largest = 0, largest_free = 0, cost = 0, excess = 0;
    for (size_t i = 0; i < demands->targets.count; i++) {
        const Target *target = &demands->targets.items[i];
        double length = target->sample.weight * demands->spacing;
        if (!is_on_track(target))
            continue;
        largest = greater(largest, fabs(target->slew));
        largest_free = greater(largest_free, fabs(target->free_slew));
        cost += length * square(target->slew);
        excess += length * (square(target->slew) - square(target->free_slew));
    }
    bool may_gain = largest > FAR_FACTOR * largest_free && excess > least_sequence_gain(cost);
    return may_gain ? TIGHTER_SHARE * largest : NAN;
}

bool press_closer(Context *context, Pool *pool, Sketch *line, bool keeps_sequence, bool *is_changed)
{
    Targets *targets = &line->demands.targets;
    double limit = tighter_limit(&line->demands);
    Sketch given;
    *is_changed = false;
    if (isnan(limit))
        return true;
    if (!copy_sketch(pool, line, &given))
        return FAIL_MEMORY(context);
    for (Target *target = targets->items; target < targets->items + targets->count; target++)
        if (is_on_track(target) && target->left >= -limit && target->right >= -limit) {
            target->left = lesser(target->left, limit);
            target->right = lesser(target->right, limit);
        }
    SearchPlan plan = {
        .reach = NEAR_LEVELS, .keeps_sequence = keeps_sequence, .mends_only = true, .patience = 1};
    SearchOutcome outcome;
    TRY(search_sketch(context, pool, line, plan, &outcome));
    for (size_t i = 0; i < targets->count; i++) {
        targets->items[i].left = given.demands.targets.items[i].left;
        targets->items[i].right = given.demands.targets.items[i].right;
    }
    *is_changed = outcome.edits > 0;
    return true;
}

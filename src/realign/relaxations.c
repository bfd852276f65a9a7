#include "realign/relaxations.h"

bool is_forcing(const Claim *claim)
{
    return claim->kind == CLAIM_POINT || claim->left < 0 || claim->right < 0;
}

bool has_demand(const Realignment *task, DemandKind kind)
{
    bool has = (kind == DEMAND_SPEED && task->traffic) || (kind == DEMAND_TIES && task->tied) ||
               (kind == DEMAND_ROUND_RADII && !isnan(task->radius_step)) ||
               (kind == DEMAND_ROUND_LENGTHS && !isnan(task->length_step));
    for (size_t i = 0; kind == DEMAND_LOCKS && task->locks && i < task->start->count; i++)
        has |= holds_any(task->locks[i]);
    for (size_t i = 0; kind == DEMAND_FORCED_MOVES && i < task->claims.count; i++)
        has |= is_forcing(&task->claims.items[i]);
    return has;
}

bool leave_out(Pool *pool, DemandKind kind, Realignment *task)
{
    if (kind == DEMAND_SPEED) {
        task->traffic = NULL;
        task->seeks_speeds = false;
    } else if (kind == DEMAND_ROUND_RADII) {
        task->radius_step = NAN;
    } else if (kind == DEMAND_ROUND_LENGTHS) {
        task->length_step = NAN;
    } else if (kind == DEMAND_LOCKS) {
        task->locks = NULL;
    } else if (kind == DEMAND_TIES) {
        task->tied = false;
    } else {
        Claims all = task->claims;
        task->claims = (Claims){0};
        for (size_t i = 0; i < all.count; i++)
            TRY(is_forcing(&all.items[i]) || LIST_PUSH(pool, task->claims, all.items[i]));
    }
    return true;
}

/* A task with one of its demands left out. */
#ifndef TA_REALIGN_RELAXATIONS_H
#define TA_REALIGN_RELAXATIONS_H

#include "realign/request/task.h"

typedef enum {
    DEMAND_SPEED,
    DEMAND_ROUND_RADII,
    DEMAND_ROUND_LENGTHS,
    DEMAND_LOCKS,
    DEMAND_FORCED_MOVES, /* the constraints that the track does not meet as it lies */
    DEMAND_TIES,
    DEMAND_COUNT
} DemandKind;

bool is_forcing(const Claim *claim);
bool has_demand(const Realignment *task, DemandKind kind);

/* False if memory ran out. */
bool leave_out(Pool *pool, DemandKind kind, Realignment *task);

#endif

/* The strictest limits at each place of the track, and which places the solver sees. */
#ifndef TA_REALIGN_SOLVER_WITNESSES_H
#define TA_REALIGN_SOLVER_WITNESSES_H

#include "realign/request/task.h"

#include <stdint.h>

typedef struct {
    double limits[2];   /* of the move to the left and to the right, m; infinite where free */
    uint32_t claims[2]; /* that set them */
    bool watched;       /* the solver sees it */
} Witness;

/* One for each place of the course. NULL if memory ran out. */
Witness *find_witnesses(Pool *pool, const Realignment *task);

/* By how much a slew passes the limit on one side: 0 for the left, 1 for the right. */
double witness_excess(const Witness *witness, int side, double slew);

/* Watches those that break their limits unseen, and returns how many there were. */
size_t watch_failures(Witness *witnesses, const Foot *feet, size_t count);

#endif

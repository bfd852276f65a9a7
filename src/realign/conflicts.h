/* Where the best line found breaks the request. */
#ifndef TA_REALIGN_CONFLICTS_H
#define TA_REALIGN_CONFLICTS_H

#include "realign/realigned.h"

typedef struct {
    const char *kind;     /* constraint, tie, lock, rounding or check */
    const char *name;     /* of the constraint, or else of the quantity */
    double from, to;      /* stations on the result */
    double station;       /* of the worst place */
    double value, limit;  /* for a constraint, the slew and its limit there */
    double rank;          /* how far a constraint is exceeded, m; 0 for the others */
    const char *sentence; /* that tells all this */
} Conflict;

typedef LIST(Conflict) Conflicts;

/* A constraint has one for each stretch on which it is the strictest and is exceeded. The worst go
 * first. The result must not be lost. False if memory ran out. */
bool list_conflicts(Pool *pool, const Realignment *task, const Realigned *result,
                    Conflicts *conflicts);

/* Says where two constraints leave no room between them, which no line can mend; else NULL. */
const char *find_contradiction(Pool *pool, const Realignment *task, const Witness *witnesses);

#endif

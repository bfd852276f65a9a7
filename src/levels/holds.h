/* Stretches that the user wants to lie on one straight or one arc. */
#ifndef TA_LEVELS_HOLDS_H
#define TA_LEVELS_HOLDS_H

#include "levels/rules.h"

typedef struct {
    double from, to; /* stations */
    bool straight;
    double curvature; /* of an arc, or NaN if it is free */
    double guess;     /* the curvature that a free arc starts from */
} Hold;

/* In order of station, and at least HOLD_CLEARANCE apart. */
typedef LIST(Hold) Holds;

#define HOLD_CLEARANCE (4 * MIN_PART_LENGTH) /* m; room for a junction between two holds */

/* Cuts a level of its own into the chain for each hold. */
bool impose_holds(Pool *pool, const LevelRules *rules, const Holds *holds, LevelChain *chain);

/* Stretches and marks the levels that carry holds, so that the solver keeps them. A hold that no
 * level can carry is passed over. */
void keep_holds(const Holds *holds, Level *levels, size_t count);

/* The same; false unless the levels then meet every hold within their range. */
bool try_keep_holds(const Holds *holds, Level *levels, size_t count);

#endif

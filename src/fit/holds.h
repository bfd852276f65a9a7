/* Stretches that the user wants to lie on one straight or one arc. */
#ifndef TA_FIT_HOLDS_H
#define TA_FIT_HOLDS_H

#include "fit/plan.h"

typedef struct {
    double from, to; /* stations */
    bool straight;
    double curvature; /* of an arc, or NaN if it is free */
} Hold;

/* In order of station, and at least HOLD_CLEARANCE apart. */
typedef LIST(Hold) Holds;

#define HOLD_CLEARANCE (4 * MIN_PART_LENGTH) /* m; room for a junction between two holds */

/* Cuts a level of its own into the plan for each hold, starting from the curvature that the
 * alignment has there. False if memory ran out. */
bool impose_holds(Pool *pool, const Holds *holds, const Alignment *alignment, LevelChain *plan);

/* Stretches and marks the levels that carry holds, so that the solver keeps them. Returns whether
 * the levels meet every hold within their range. */
bool keep_holds(const Holds *holds, Level *levels, size_t count);

#endif

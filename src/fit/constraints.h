/* Limits on how far the existing track may move, and their verification apart from the solver. */
#ifndef TA_FIT_CONSTRAINTS_H
#define TA_FIT_CONSTRAINTS_H

#include "geometry/projection.h"
#include "survey/track.h"

/* As the user gives it: a place on the map, or a range of stations. */
typedef struct {
    const char *name;
    LIST(Vec) outline;   /* one point, or points a few metres apart along a line or a boundary */
    double from, to;     /* stations; NaN where the outline gives the place */
    double left, right;  /* m; both NaN for a fixed point, one NaN where that side is free */
    double offset;       /* of a fixed point to the left of the axis, or NaN */
    bool is_kilometrage; /* `from` and `to` count after the station equations */
} Constraint;

typedef LIST(Constraint) Constraints;

/* A surveyed point that is used, against the alignment that realigning starts from. */
typedef struct {
    const TrackPoint *point;
    Foot foot;
} Placed;

typedef LIST(Placed) Existing; /* in order of station */

/* A place whose move a constraint limits. */
typedef struct {
    Vec at;
    double station, offset; /* against the start */
    double left, right;     /* infinite where free */
    uint32_t constraint;
    bool watched; /* the solver sees it */
} Witness;

typedef LIST(Witness) Witnesses;

/* Adds those of one constraint; none if it is not beside the alignment.  False if memory ran out.
 */
bool add_witnesses(Pool *pool, const Constraints *constraints, size_t index, const Alignment *start,
                   const Existing *existing, Witnesses *witnesses);

/* The witness of a constraint that comes nearest to its limit, or passes it most. */
typedef struct {
    Vec at;
    double station, slew, limit;
    double excess; /* over the limit, m; -infinity if the constraint has no witness */
} Verdict;

#define FIXED_TOLERANCE 1e-4 /* m, of what has no room to move */

bool verdict_fails(const Verdict *verdict);

/* Sets a verdict per constraint, and watches the witnesses that fail. Returns how many of those
 * were not watched. */
size_t verify_witnesses(const Alignment *alignment, Witnesses *witnesses, Verdict *verdicts,
                        size_t count);

#endif

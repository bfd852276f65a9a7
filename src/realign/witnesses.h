/* Limits on how far the existing track may move, and their verification apart from the solver. */
#ifndef TA_REALIGN_WITNESSES_H
#define TA_REALIGN_WITNESSES_H

#include "design/constraint.h"
#include "geometry/projection.h"
#include "survey/track.h"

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

/* Adds those of one constraint; none if it is not beside the alignment. */
bool add_witnesses(Pool *pool, const Constraints *constraints, size_t index, const Alignment *start,
                   const Existing *existing, Witnesses *witnesses);

/* The witness of a constraint that comes nearest to its limit, or passes it most. */
typedef struct {
    Vec at;
    double station, slew, limit;
    double excess; /* over the limit, m; -infinity if the constraint has no witness */
} Verdict;

#define FIXED_TOLERANCE 1e-4 /* m, of what has no room to move */

/* Whether its limits are wide enough to aim inside both by the tolerance, with room to spare. */
static inline bool has_room(const Witness *witness)
{
    return !(witness->left + witness->right < 4 * FIXED_TOLERANCE);
}

static inline bool is_exceeded(const Verdict *verdict)
{
    return verdict->excess > 0;
}

/* Sets a verdict per constraint, and watches the witnesses that fail. Returns how many of those
 * were not watched. */
size_t verify_witnesses(const Alignment *alignment, Witnesses *witnesses, Verdict *verdicts,
                        size_t count);

#endif

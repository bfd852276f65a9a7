/* What each constraint asks of one line, by station. */
#ifndef TA_REALIGN_REQUEST_CLAIMS_H
#define TA_REALIGN_REQUEST_CLAIMS_H

#include "design/constraint.h"
#include "geometry/projection.h"

#define CONSTRAINT_REACH 25.0 /* m; a feature farther from the track does not concern it */
#define FIXED_TOLERANCE 1e-4  /* m, of what has no room to move */

typedef enum {
    CLAIM_LIMIT, /* on the move of the track, from one station to another */
    CLAIM_STAY,  /* the track keeps its place at one station */
    CLAIM_POINT  /* a point on the map has a given offset from the axis */
} ClaimKind;

typedef struct {
    const Constraint *constraint;
    ClaimKind kind;
    double from, to;    /* stations on the start */
    double left, right; /* m; infinite where free */
    double asked;       /* m between its stations, which may reach beyond the line; else 0 */
    Vec point;          /* of CLAIM_POINT, and its wanted offset to the left */
    double offset;
} Claim;

typedef LIST(Claim) Claims;

/* Adds those of one constraint on `start`, which is one of `starts`: one for each stretch that it
 * covers, and none if it is not beside the line. Warns of what looks like a slip. */
bool add_claims(Context *context, const Constraint *constraint, const Alignments *starts,
                const Alignment *start, Claims *claims);

/* Whether limits are wide enough to aim inside both by the tolerance, with room to spare. */
static inline bool has_room(double left, double right)
{
    return !(left + right < 4 * FIXED_TOLERANCE);
}

#endif

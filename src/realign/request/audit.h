/* Holds a finished line against the request. It shares no code and no places with the solver. */
#ifndef TA_REALIGN_REQUEST_AUDIT_H
#define TA_REALIGN_REQUEST_AUDIT_H

#include "design/finding.h"
#include "realign/request/task.h"

/* Where a claim comes nearest to its limit, or passes it most. */
typedef struct {
    Vec at;
    double station;     /* on the result */
    double slew, limit; /* m, positive to the left */
    double excess;      /* over the limit; -infinity if there is nothing to judge */
} Verdict;

static inline bool is_exceeded(const Verdict *verdict)
{
    return verdict->excess > 0;
}

typedef enum { FAULT_TIE, FAULT_LOCK, FAULT_ROUNDING, FAULT_CHECK } FaultKind;

/* A demand that is broken, other than a claim. */
typedef struct {
    FaultKind kind;
    const char *quantity;
    size_t element; /* of the start for a lock; 0 or 1 for a tie; else of the result */
    double station;
    double value, limit; /* m, or the quantity's own unit */
    Finding finding;     /* of FAULT_CHECK */
} Fault;

typedef struct {
    Foot *feet;        /* of the course's places; a slew is minus the offset */
    Verdict *verdicts; /* per claim */
    Verdict *doubts;   /* likewise, if the rejected points were track after all */
    LIST(Fault) faults;
    size_t exceeded; /* verdicts */
    double worst;    /* excess of those, m; 0 if there is none */
} Audit;

static inline bool is_lawful(const Audit *audit)
{
    return audit->exceeded == 0 && audit->faults.count == 0;
}

/* `heirs` tells for each element of the start which one of the result has taken its place.
 * `traffic` may be NULL. False if memory ran out. */
bool audit_line(Pool *pool, const Realignment *task, const Traffic *traffic,
                const Alignment *result, const size_t *heirs, Audit *audit);

#endif

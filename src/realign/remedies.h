/* Changes to a refused request with which a line was really found. */
#ifndef TA_REALIGN_REMEDIES_H
#define TA_REALIGN_REMEDIES_H

#include "realign/realigned.h"

/* Each stands alone, with all else as it was asked. */
typedef struct {
    double speed;    /* the highest lower one, km/h; or NaN */
    double max_slew; /* a wider limit on the whole line, m; or NaN */
    bool without_rounding, without_ties, without_locks;
    bool without_limit_set; /* tried only if no speed fits */
} Remedies;

/* `overall` is the constraint on the whole line, or NULL. */
bool find_remedies(Context *context, const Realignment *task, const Realigned *result,
                   const Constraint *overall, Remedies *remedies);

#endif

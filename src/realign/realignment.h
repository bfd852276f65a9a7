/* Realigns one line: solves, rounds, searches, and keeps the best that the audit finds. */
#ifndef TA_REALIGN_REALIGNMENT_H
#define TA_REALIGN_REALIGNMENT_H

#include "realign/realigned.h"

typedef enum {
    EFFORT_SOLVE, /* no search */
    EFFORT_MEND,  /* only whether it fits is of interest */
    EFFORT_BEST
} Effort;

/* A conflict is no failure here: the result tells of it. */
bool realign(Context *context, const Realignment *task, Effort effort, Realigned *result);

#endif

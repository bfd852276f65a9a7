/* Realigns one line: solves, rounds, solves again, and verifies. */
#ifndef TA_REALIGN_REALIGNMENT_H
#define TA_REALIGN_REALIGNMENT_H

#include "realign/task.h"

/* A conflict is no failure here: it is counted in the result. */
bool realign(Context *context, Pool *pool, Realignment *task, Realigned *result);

#endif

/* A start in which no element is stored in several rows. */
#ifndef TA_REALIGN_WHOLE_ROWS_H
#define TA_REALIGN_WHOLE_ROWS_H

#include "realign/draft.h"

typedef struct {
    Alignment line; /* without an index */
    Lock *locks;
} WholeRows;

/* Rows stay apart where one is locked. With `keeps_run_offs`, so do those of a straight whose cant
 * differs, as a run-off is often typed as a row of its own. `locks` may be NULL. False if memory
 * ran out. */
bool join_rows(Pool *pool, const Alignment *start, const Lock *locks, bool keeps_run_offs,
               WholeRows *joined);

#endif

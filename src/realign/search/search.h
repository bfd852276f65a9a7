/* Improves a solved line by other round values and other elements, the worst place first. Each
 * edit is judged on an excerpt around it, so the cost is linear in the length of the line. */
#ifndef TA_REALIGN_SEARCH_SEARCH_H
#define TA_REALIGN_SEARCH_SEARCH_H

#include "realign/solver/sketch.h"

#define NEAR_LEVELS 3 /* on each side, beyond which an edit seldom moves the line */

typedef struct {
    size_t reach; /* levels on each side */
    bool keeps_sequence;
    bool mends_only;      /* it looks at conflicts alone */
    size_t patience;      /* it ends once so many conflicts have withstood it */
    const double *faults; /* stations of the conflicts that no slew shows */
    size_t fault_count;
} SearchPlan;

typedef struct {
    size_t edits;
    bool gave_up; /* another search would be in vain */
} SearchOutcome;

/* What other elements must save of a cost, in m^3. */
double least_sequence_gain(double cost);

/* After any edit the line must be settled again. */
bool search_sketch(Context *context, Pool *pool, Sketch *line, SearchPlan plan,
                   SearchOutcome *outcome);

#endif

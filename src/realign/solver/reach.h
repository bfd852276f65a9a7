/* How far one step may move each parameter, as the linear model holds only near the present line.
 */
#ifndef TA_REALIGN_SOLVER_REACH_H
#define TA_REALIGN_SOLVER_REACH_H

#include "levels/model.h"

#define MAX_REACH_RULES ((size_t)2 * QP_MAX)

/* Start from {0}. */
typedef struct {
    double limits[QP_MAX]; /* infinite where there is none */
    double last[QP_MAX];   /* step, as a share of the limit */
    int halvings[QP_MAX];  /* of a parameter that has swung from one bound to the other */
} StepReach;

void set_reach(StepReach *reach, const Model *model);
void note_step(StepReach *reach, const double *step);

/* The largest part of a step, as a multiple of its limit. */
double overreach(const StepReach *reach, const double *step);

/* The limits as inequalities. Returns how many it wrote. */
size_t reach_rules(const StepReach *reach, Inequality *rules);

#endif

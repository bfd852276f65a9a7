/* Fits a draft to the existing track by least squares, within slew limits and those of a speed. */
#ifndef TA_REALIGN_SOLVER_SQP_H
#define TA_REALIGN_SOLVER_SQP_H

#include "realign/draft.h"
#include "realign/solver/demands.h"

/* Where the demands conflict, the slew limits, pins and ties give way as little as they can.
 * Finding no line is no failure: it sets `lost_at`, after which further calls do nothing. */
bool sqp_solve(Context *context, Demands *demands, Draft *draft);

#endif

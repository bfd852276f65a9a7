/* What ties a portion to places: locked joints, and the ends of the existing track. */
#ifndef TA_REALIGN_SOLVER_PINS_H
#define TA_REALIGN_SOLVER_PINS_H

#include "numerics/soft_qp.h"
#include "realign/solver/demands.h"
#include "realign/solver/portion.h"

/* Three for each end of a level, two for each tie, and one for a floating end. */
#define MAX_PIN_ROWS ((size_t)6 * MAX_MODEL_LEVELS + 5)

/* A miss counts as a breach of a slew limit so many times as large. In a conflict with the many
 * places of a limit, the best line found then still joins the track. */
#define PIN_STIFFNESS 100.0

/* The poses at the start and at the end of every level. */
void joint_poses(const Model *model, Pose poses[][2]);

/* Writes bounds on a step, whose normals it keeps in `rows`, and returns how many. */
size_t pin_bounds(const Portion *portion, const Demands *demands, double rows[MAX_PIN_ROWS][QP_MAX],
                  SoftBound *bounds);

/* The largest on one level of a solved draft, in metres. */
double pin_miss(const Draft *draft, const Demands *demands, size_t index);

#endif

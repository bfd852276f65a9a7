/* Chooses cant, in steps of 5 mm. */
#ifndef TA_DESIGN_PROPOSAL_H
#define TA_DESIGN_PROPOSAL_H

#include "design/kinematics.h"

#define CANT_STEP 5.0 /* mm, as cant is laid */
#define CANT_STEPS 37 /* 0 to 180 mm, the most that the TSI allows */

/* The least that is recommended, 6.5 V^2 / R, rounded up. */
double recommended_cant(const Traffic *traffic, double curvature);

/* Whether an arc with this cant meets the limits on cant, deficiency and excess. */
bool cant_suits(const Traffic *traffic, double curvature, double cant);
/* The nearest that suits an arc, or else the one that breaches least. */
double nearest_cant(const Traffic *traffic, double curvature, double wanted);

/* Designs the cant wherever there is none: as near to the usual as the limits allow along the whole
 * line, or else breaching them least. Without `traffic`, or where it has no speed, it only draws
 * the ramps whose two ends are known. False if memory ran out. */
bool propose_cant(Pool *pool, Alignment *alignment, const Traffic *traffic);

/* How many rows that are not straight lack cant on some part. */
size_t count_uncanted(const Alignment *alignment);

#endif

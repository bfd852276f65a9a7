/* What is measured where two rows meet. */
#ifndef TA_DESIGN_JOINT_CHECKS_H
#define TA_DESIGN_JOINT_CHECKS_H

#include "design/balance.h"

#define VEHICLE_BASE 20.0 /* m, over which an abrupt change acts (Dz.U. 2014 poz. 867) */

/* Whether the joint before a row is closed: its gap, its stations and its kink. */
void inspect_closure(const Alignment *alignment, size_t row, const Traffic *traffic,
                     Inspector inspector);

/* That, and what changes there at once, by the limits of its tighter side. */
void inspect_joint(const Alignment *alignment, size_t row, const Traffic *traffic,
                   Inspector inspector);

/* At the site's station. */
void inspect_cant_step(const FindingSite *site, const Alignment *alignment);

#endif

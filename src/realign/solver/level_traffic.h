/* The traffic that each part of a draft is designed for. */
#ifndef TA_REALIGN_SOLVER_LEVEL_TRAFFIC_H
#define TA_REALIGN_SOLVER_LEVEL_TRAFFIC_H

#include "design/limits.h"
#include "realign/draft.h"

/* Both give the strictest over the part. `moved` is the same level, where the solver has it now. */
Traffic level_traffic(const Traffic *traffic, const DraftLevel *own, const Level *moved);
/* Of the ramp, or the bare joint, that leads to the level. */
Traffic ramp_traffic(const Traffic *traffic, const DraftLevel *own, const Level *moved);

/* The same as sections, by which the finished line is checked. Each half of a straight has the
 * speed of the curve beside it. False if memory ran out. */
bool designed_traffic(Pool *pool, const Draft *draft, const Traffic *traffic, Traffic *designed);

/* With neither of its own speeds above `speed`. Its sections are left as they are. */
Traffic slowed_traffic(Traffic traffic, double speed);

#endif

/* The speed and the limit set that an algorithm works to. */
#ifndef TA_STAGES_DESIGN_LIMIT_OPTIONS_H
#define TA_STAGES_DESIGN_LIMIT_OPTIONS_H

#include "design/limits.h"
#include "engine/run.h"

extern const Option SPEED, DESIGN_SPEED, LIMITS, CONDITIONS, SLOW_SPEED, LOAD;
#define LIMIT_OPTIONS &LIMITS, &CONDITIONS, &SLOW_SPEED, &LOAD

/* At the speed of DESIGN_SPEED. Sets `traffic` to NULL if none is given. */
bool take_traffic(Run *run, const Traffic **traffic);

/* At a speed that may be NaN, for what can be judged without one. */
bool take_traffic_at(Run *run, double speed, const Traffic **traffic);

#endif

/* The speed and the limit set that an algorithm works to. */
#ifndef TA_ALGORITHMS_SERVICE_H
#define TA_ALGORITHMS_SERVICE_H

#include "algorithms/run.h"
#include "design/limits.h"

extern const Option SPEED, DESIGN_SPEED, LIMITS, CONDITIONS, SLOW_SPEED, LOAD;
#define LIMIT_OPTIONS &LIMITS, &CONDITIONS, &SLOW_SPEED, &LOAD

/* Sets `service` to NULL if no speed is given. */
bool take_service(Run *run, const Service **service);

#endif

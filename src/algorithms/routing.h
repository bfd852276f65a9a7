/* The option --route: one track picked out of a network by points on it. */
#ifndef TA_ALGORITHMS_ROUTING_H
#define TA_ALGORITHMS_ROUTING_H

#include "algorithms/intake.h"
#include "survey/network.h"

extern const Option ROUTE;

/* Says in the summary how the points were understood. */
bool take_route(Run *run, const Survey *survey, Network *network, Steps *steps);

#endif

/* The option --route: one track picked out of a network by points on it. */
#ifndef TA_STAGES_SURVEY_ROUTE_OPTION_H
#define TA_STAGES_SURVEY_ROUTE_OPTION_H

#include "engine/run.h"
#include "io/survey/survey.h"
#include "survey/drawing/network.h"

extern const Option ROUTE;

/* Says in the summary how the points were understood. */
bool take_route(Run *run, const Survey *survey, Network *network, Steps *steps);

#endif

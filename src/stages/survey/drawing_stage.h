/* A survey that consists of drawn lines, made into tracks. */
#ifndef TA_STAGES_SURVEY_DRAWING_STAGE_H
#define TA_STAGES_SURVEY_DRAWING_STAGE_H

#include "stages/survey/route_option.h"
#include "stages/survey/survey_stage.h"

/* Each is followed by a comma. */
#define DRAWN_OPTIONS &ROUTE,

/* It holds until a record is added. */
Linework linework_of(Run *run, const Survey *survey);

/* Replaces each track by the chains of its lines, or by the route. Fails if that gives several to
 * an algorithm that needs one. */
bool order_drawn(Run *run, Survey *survey);

/* Fails if the lines of the first track share a junction. */
bool refuse_branches(Run *run, const Survey *survey);

#endif

/* A survey with every point placed, and each track in order along it. */
#ifndef TA_STAGES_SURVEY_ORDER_STAGE_H
#define TA_STAGES_SURVEY_ORDER_STAGE_H

#include "stages/survey/drawing_stage.h"
#include "survey/reckoning.h"

extern const Option HEADING_NORTH;
#define ARRANGING_OPTIONS &REVERSE, DRAWN_OPTIONS &HEADING_NORTH

bool take_survey(Run *run, size_t input, Survey *survey);

/* The two steps of take_survey that follow take_raw_survey. */
bool place_points(Run *run, Survey *survey, Reckonings *reckonings);
bool order_survey(Run *run, Survey *survey);
/* The two halves of order_survey. */
bool order_as_surveyed(Run *run, Survey *survey);
void reverse_if_asked(const Run *run, Survey *survey);

#endif

/* A survey with every point placed, and each track in order along it. */
#ifndef TA_ALGORITHMS_ARRANGING_H
#define TA_ALGORITHMS_ARRANGING_H

#include "algorithms/drawn_lines.h"
#include "survey/reckoning.h"

extern const Option REVERSE, HEADING_NORTH;
#define ARRANGING_OPTIONS &REVERSE, DRAWN_OPTIONS &HEADING_NORTH

bool take_survey(Run *run, size_t input, Survey *survey);

/* The two steps of take_survey that follow take_raw_survey. */
bool place_points(Run *run, Survey *survey, Reckonings *reckonings);
bool order_survey(Run *run, Survey *survey);

#endif

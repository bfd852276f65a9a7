/* Which way a train can go at a node of a network. */
#ifndef TA_SURVEY_DRAWING_TURNING_H
#define TA_SURVEY_DRAWING_TURNING_H

#include "survey/drawing/network.h"

/* The unit direction of the first few metres that lie along an exit. */
Vec exit_direction(const Network *network, uint32_t exit);

/* Whether two exits of a node meet at neither a cusp nor a sharp corner. */
bool is_tangent(const Network *network, uint32_t a, uint32_t b);

/* For each exit, the one with which it forms a through track, or NO_INDEX. NULL if memory ran
 * out. */
uint32_t *pair_exits(const Network *network);

#endif

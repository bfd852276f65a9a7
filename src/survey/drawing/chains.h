/* Parts a network into chains, each of which goes on through junctions where it is tangent. */
#ifndef TA_SURVEY_DRAWING_CHAINS_H
#define TA_SURVEY_DRAWING_CHAINS_H

#include "survey/drawing/network.h"

typedef struct {
    Steps steps;
    double length;
    uint32_t least_node; /* orders chains of equal length */
} Chain;

typedef LIST(Chain) Chains;

/* The longest first, each in the direction in which most of it was drawn. An edge is in one chain,
 * unless that would lie wholly on longer ones. False if memory ran out. */
bool find_chains(const Network *network, Chains *chains);

/* The points along some steps, in the pool of the linework. False if memory ran out. */
bool steps_to_track(const Network *network, Steps steps, Track *track);

#endif

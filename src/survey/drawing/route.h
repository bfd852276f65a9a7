/* The shortest way that a train can run through given places of a network, never reversing. */
#ifndef TA_SURVEY_DRAWING_ROUTE_H
#define TA_SURVEY_DRAWING_ROUTE_H

#include "survey/drawing/network.h"

typedef struct {
    Steps steps;
    size_t reached; /* how many of the places; there are steps only if it is all */
    size_t slips;   /* flat crossings at which it changes track */
    Vec first_slip;
} Route;

/* On a drawn edge; its distance is infinite if there is none. */
Place nearest_place(const Network *network, Vec point);

/* Cuts the network at the places, of which there are at least two. */
bool find_route(Context *context, Network *network, Place *places, size_t count, Route *route);

#endif

/* The main directions that a design starts from. */
#ifndef TA_ALGORITHMS_LEGS_H
#define TA_ALGORITHMS_LEGS_H

#include "algorithms/run.h"
#include "design/closure.h"

typedef LIST(Leg) Legs;

/* At least two, in travel order: the segments of a line layer, or the straights of a survey. */
bool take_legs(Run *run, Legs *legs);

#endif

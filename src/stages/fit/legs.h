/* The main directions that a design starts from. */
#ifndef TA_STAGES_FIT_LEGS_H
#define TA_STAGES_FIT_LEGS_H

#include "design/closure.h"
#include "engine/run.h"

typedef LIST(Leg) Legs;

/* At least two, in travel order: the segments of a line layer, or the straights of a survey. */
bool take_legs(Run *run, Legs *legs);

#endif

/* A survey that consists of drawn lines, made into tracks. */
#ifndef TA_ALGORITHMS_DRAWN_LINES_H
#define TA_ALGORITHMS_DRAWN_LINES_H

#include "algorithms/intake.h"

/* Each is followed by a comma. */
#define DRAWN_OPTIONS

bool order_drawn(Run *run, Survey *survey);

#endif

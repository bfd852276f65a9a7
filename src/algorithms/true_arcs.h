/* The true arcs among drawn lines, from reading to the summary. */
#ifndef TA_ALGORITHMS_TRUE_ARCS_H
#define TA_ALGORITHMS_TRUE_ARCS_H

#include "algorithms/fitting.h"

/* Finds the circle through the three points of each arc, in the working CRS, and adds points along
 * it. */
bool trace_arcs(Context *context, Survey *survey);

/* Says what was taken as drawn, and where that has kinks. */
void tell_of_true_arcs(Run *run, const Fitting *fitting);

#endif

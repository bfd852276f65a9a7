/* Takes the runs of a survey together, and tells the user what that did. */
#ifndef TA_ALGORITHMS_COMBINING_H
#define TA_ALGORITHMS_COMBINING_H

#include "algorithms/intake.h"
#include "survey/order.h"

/* Replaces the ordered tracks of the files by the tracks on the ground. The points of several runs
 * are moved onto each other, and `survey->surveyed` keeps where they were. */
bool combine_runs(Run *run, Survey *survey, const Ordering *orderings);

#endif

/* Runs: the stretches of a survey between the places where it turns back or starts again. */
#ifndef TA_SURVEY_ORDERING_RUN_NUMBERS_H
#define TA_SURVEY_ORDERING_RUN_NUMBERS_H

#include "survey/track.h"

/* Lists the runs, which cover the track. There is one unless the points are mostly in order and
 * go over some ground twice. False if memory ran out. */
bool find_runs(Pool *pool, const Track *track, Sections *runs);

/* The end of the points from `first` that have its run. */
size_t end_of_run(const Track *track, size_t first);

/* Cuts sections where runs that were not merged turn back or start again. False if memory ran
 * out. */
bool part_at_reversals(Pool *pool, const Track *track, Sections *sections);

#endif

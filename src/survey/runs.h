/* Runs: the stretches between the places where a vehicle turned back. */
#ifndef TA_SURVEY_RUNS_H
#define TA_SURVEY_RUNS_H

#include "survey/track.h"

/* Sets each point's run, and returns how many there are. */
size_t number_runs(Track *track);

/* Orders the runs into one, in the direction of the longest, if they are all on the same track. */
bool merge_runs(Context *context, Pool *pool, Track *track, bool *merged);

/* Cuts sections where one run ends and the next begins. False if memory ran out. */
bool part_at_reversals(Pool *pool, const Track *track, Sections *sections);

#endif

/* The places that the solver fits a line to, and those whose limits it sees. */
#ifndef TA_REALIGN_SOLVER_TARGETS_H
#define TA_REALIGN_SOLVER_TARGETS_H

#include "realign/solver/demands.h"
#include "realign/solver/witnesses.h"

/* Sets the demands' spacing, and their targets to those of the existing track: without limits, in
 * order along the line and ending at the track's end. */
bool aim_at_track(Pool *pool, const Realignment *task, Demands *demands);

/* Makes `targets` of those of the track, the watched witnesses and the fixed points. The stations
 * are those on the start. */
bool add_limits(Pool *pool, const Realignment *task, const Witness *witnesses, const Targets *track,
                Targets *targets);

/* One that marks where a line ends. */
Target end_target(Vec at, double station);

/* Gives them their stations and slews on another line. */
void move_targets(Targets *targets, const Alignment *line);

/* How many lie before a station. */
size_t targets_before(const Targets *targets, double station);

#endif

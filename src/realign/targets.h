/* The places that the solver fits a line to, and those whose limits it sees. */
#ifndef TA_REALIGN_TARGETS_H
#define TA_REALIGN_TARGETS_H

#include "realign/demands.h"
#include "realign/witnesses.h"

/* Replaces the demands' targets by those of the existing track and of the watched witnesses, in
 * order along the line and ending at the track's end. Their stations are on `latest`, or on the
 * start if that is NULL. */
bool set_targets(Pool *pool, const Alignment *start, const Existing *existing,
                 const Witnesses *witnesses, const Alignment *latest, Demands *demands);

#endif

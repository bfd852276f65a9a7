/* Changes to a line whose structure and noise have settled. Each leaves it adjusted. */
#ifndef TA_FIT_REVISIONS_H
#define TA_FIT_REVISIONS_H

#include "fit/fitter.h"

/* Drops the short curves that a receiver's swerves explain. */
bool remove_blips(Fitter *fitter);

/* A drawn vertex is no outlier, so the line must come to it. */
bool follow_missed_vertices(Fitter *fitter);

/* Hints come last, so that what they cost is not taken for the survey's error. */
bool follow_hints(Fitter *fitter);

#endif

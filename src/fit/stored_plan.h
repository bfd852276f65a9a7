/* A fit that was made and stored before, in place of a new search. */
#ifndef TA_FIT_STORED_PLAN_H
#define TA_FIT_STORED_PLAN_H

#include "fit/fitter.h"

/* Looks among the options' stored alignments for a fit of just these points: one that runs from the
 * first to the last, and that they follow as closely as it says. If there is one, it becomes the
 * line's plan and `is_stored` is set. */
bool take_stored_plan(Fitter *fitter);

#endif

/* Finds the parts of a plan that the samples do not prove. */
#ifndef TA_FIT_DOUBTS_H
#define TA_FIT_DOUBTS_H

#include "fit/plan.h"
#include "levels/search.h"

/* Sets the `doubts` in the evidence of the elements made from the plan, whose standard errors are
 * known. The search's noise should hold all the error that the survey may have. */
bool find_doubts(const LevelSearch *search, const LevelPlan *plan, Evidence *evidence);

#endif

/* A fit that the user overrules in places. */
#ifndef TA_ALGORITHMS_HINTING_H
#define TA_ALGORITHMS_HINTING_H

#include "algorithms/fitting.h"

extern const Option HINTS;

/* As fit_survey, but it follows --hints, checks that each is met, and says how it was read. */
bool fit_with_hints(Run *run, Fitting *fitting);

#endif

/* Fits one unbroken alignment to a run of cleaned points. */
#ifndef TA_FIT_PART_FIT_H
#define TA_FIT_PART_FIT_H

#include "fit/part.h"
#include "survey/cleaning/clean.h"

/* Reviews the points' status and sets their feet. The result lives in `pool`. */
bool fit_part(Context *context, Pool *pool, Track *track, const Cleaned *cleaned,
              const FitOptions *options, Foot *feet, PartFit *line);

#endif

/* Each run's bias and slow drift, from how the runs over one track differ. */
#ifndef TA_SURVEY_DRIFT_H
#define TA_SURVEY_DRIFT_H

#include "base/pool.h"
#include "base/statistics.h"

/* m over which a drift forgets itself: a train's receiver sees a new sky in about that much */
#define DRIFT_REACH 300.0

/* One run, or a stretch of it with a bias of its own, seen at knots that are evenly spaced along
 * the track. */
typedef struct {
    size_t run;
    size_t first, count; /* of its knots */
    double *offsets;     /* across the track from each knot, m; the knots need not lie on it */
    double *weights;     /* 1 / variance of the white error; 0 where the run was not seen */
    double trust;        /* up to 1, by its white error; it decides what differences cannot */
    double rate;         /* variance that its drift gains in a metre, m */
    double *errors;      /* bias plus drift at each knot, m */
} Series;

typedef struct {
    Series *items;
    size_t count;
    size_t knots;
    double step; /* between knots, m */
} Comparison;

/* Sets each rate, and lowers the trust in a run that drifts far more than others. */
bool estimate_rates(Pool *pool, const Comparison *comparison);

/* Sets the errors, which start from 0. Those of runs that overlap average 0, by their trust. Both
 * are false if memory ran out. */
bool estimate_drifts(Pool *pool, const Comparison *comparison);

/* Of a series' errors where it was seen. */
Moments seen_errors(const Series *series);

#endif

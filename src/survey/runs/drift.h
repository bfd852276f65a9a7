/* Each run's bias and slow drift, from how the runs over one track differ. */
#ifndef TA_SURVEY_RUNS_DRIFT_H
#define TA_SURVEY_RUNS_DRIFT_H

#include "base/pool.h"
#include "geometry/vec.h"
#include "numerics/statistics.h"

/* m over which a drift forgets itself: a train's receiver sees a new sky in about that much */
#define DRIFT_REACH 300.0

/* A bias has a part that keeps to the left of the track, as an antenna's place does, and a part
 * that keeps to the map, as a base station's error does: to the east and to the north. */
enum { BIAS_LEFT, BIAS_EAST, BIAS_NORTH, BIAS_PARTS };

/* One run, or a stretch of it with a bias of its own, seen at evenly spaced knots. */
typedef struct {
    size_t run;
    size_t first, count; /* of its knots */
    double *offsets;     /* across the track from each knot, m; the knots need not lie on it */
    double *weights;     /* 1 / variance of the white error; 0 where the run was not seen */
    double steadiness;   /* up to 1, by its white error; it decides what differences cannot */
    /* Set by estimate_rates. */
    double rate;  /* variance that its drift gains in a metre, m */
    double trust; /* its steadiness, or less if it drifts far more than others */
    /* Set by estimate_drifts, and 0 before. */
    double bias[BIAS_PARTS];
    double *errors; /* bias plus drift at each knot, m */
} DriftSeries;

typedef struct {
    DriftSeries *items;
    size_t count;
    size_t knots;
    double step;          /* between knots, m */
    const Vec *normals;   /* to the left at each knot */
    double bias_variance; /* of each part of a trusted run's bias, m^2; set by estimate_rates */
} Comparison;

/* From what the present biases leave unexplained. Both are false if memory ran out. */
bool estimate_rates(Pool *pool, Comparison *comparison);
/* The biases of runs that overlap average 0, by their trust. */
bool estimate_drifts(Pool *pool, const Comparison *comparison);

/* What a bias puts across the track at a knot. */
static inline double bias_at(const Comparison *comparison, const double *bias, size_t knot)
{
    Vec normal = comparison->normals[knot];
    return bias[BIAS_LEFT] + bias[BIAS_EAST] * normal.east + bias[BIAS_NORTH] * normal.north;
}

/* Of a series' errors where it was seen. */
Moments seen_errors(const DriftSeries *series);

/* Weighted sums over the runs at one knot. */
typedef struct {
    double weight, value;
} Sum;

static inline void add_to_sum(Sum *sum, double weight, double value)
{
    sum->weight += weight;
    sum->value += weight * value;
}

#endif

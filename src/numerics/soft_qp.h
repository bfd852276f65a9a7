/* A quadratic program with soft bounds beside its hard ones. A soft bound is paid for by the
 * square of its breach, so where bounds conflict, those and only those give way. */
#ifndef TA_NUMERICS_SOFT_QP_H
#define TA_NUMERICS_SOFT_QP_H

#include "numerics/qp.h"

/* low <= normal . x <= high, over the first `width` unknowns */
typedef struct SoftBound {
    const double *normal;
    size_t width;
    double low, high;
    /* The solver's own. */
    double value, change;
    const struct SoftBound *next_touched;
} SoftBound;

/* Minimise x' H x / 2 - g' x + weight / 2 times the sum of the squared breaches. */
typedef struct {
    size_t size;
    Matrix factor; /* of H, by Cholesky */
    double gradient[QP_MAX];
    const Inequality *hard;
    size_t hard_count;
    SoftBound *soft;
    size_t soft_count;
    double weight;
} Program;

/* Returns the number of soft bounds that bind, or -1 if the hard ones contradict each other. `x`
 * has room for QP_MAX values. */
int soft_qp_solve(Program *program, double *x);

#endif

/* Small dense convex quadratic programs, by the dual method of Goldfarb and Idnani (1983). */
#ifndef TA_NUMERICS_QP_H
#define TA_NUMERICS_QP_H

#include <stdbool.h>
#include <stddef.h>

#define QP_MAX 72     /* unknowns; each caller asserts that its largest problem fits */
#define QP_SLACK 1e-7 /* violation that counts as none, in the inequality's own unit */

/* normal . x >= bound */
typedef struct {
    double normal[QP_MAX];
    double bound;
} Inequality;

/* Symmetric matrices hold their lower triangle, as [row][column]. */
typedef double Matrix[QP_MAX][QP_MAX];

/* In place; false unless the matrix is finite and positive definite. */
bool try_cholesky(Matrix matrix, size_t size);
/* Replaces x by L^-1 x, where L is a Cholesky factor. */
void solve_lower(Matrix factor, size_t size, double *x);

/* Minimises x' H x / 2 - g' x, given the Cholesky factor of H. `x` holds g on entry.
 * Returns the number of binding inequalities, or -1 if they contradict each other or the search
 * does not end. */
int qp_solve(Matrix factor, size_t size, const Inequality *inequalities, size_t count, double *x);

#endif

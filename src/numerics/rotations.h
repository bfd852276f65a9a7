/* Small least-squares fits, updated one observation at a time by Gentleman's rotations (1973). */
#ifndef TA_NUMERICS_ROTATIONS_H
#define TA_NUMERICS_ROTATIONS_H

#define MAX_TERMS 5

/* Start from {.terms = ...}. The last term's coefficient is upper[terms - 1][terms], and its
 * variance 1 / diagonal[terms - 1]. */
typedef struct {
    int terms;
    double residual; /* weighted sum of squares */
    double diagonal[MAX_TERMS], upper[MAX_TERMS][MAX_TERMS + 1];
} Rotations;

/* `row` holds the terms and then the observed value, and is used up. */
static inline void rotations_add(Rotations *fit, double *row, double weight)
{
    int terms = fit->terms;
    for (int i = 0; i < terms && weight > 0; i++) {
        if (row[i] == 0)
            continue;
        double diagonal = fit->diagonal[i] + weight * row[i] * row[i];
        double inverse = 1 / diagonal;
        double keep = fit->diagonal[i] * inverse;
        double take = weight * row[i] * inverse;
        fit->diagonal[i] = diagonal;
        weight *= keep;
        for (int j = i + 1; j <= terms; j++) {
            double value = row[j];
            row[j] -= row[i] * fit->upper[i][j];
            fit->upper[i][j] = keep * fit->upper[i][j] + take * value;
        }
    }
    fit->residual += weight * row[terms] * row[terms];
}

#endif

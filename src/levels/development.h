/* The developed line of a model: the double integral of its curvature over station. */
#ifndef TA_LEVELS_DEVELOPMENT_H
#define TA_LEVELS_DEVELOPMENT_H

#include "levels/model.h"

/* What one change of curvature contributes to the developed line. */
typedef struct {
    double from, to, middle, length, change;
    double shift; /* of a curve after a ramp of length 1 and change 1 */
    Shape shape;
    size_t from_column, to_column, before_column, after_column;
} Junction;

/* The developed line of a model, ready to be evaluated at many stations. */
typedef struct {
    const Model *model;
    Junction junctions[MAX_MODEL_LEVELS];
} Development;

void develop(const Model *model, Development *development);

/* The ordinate at a station. Its derivatives are added to `row`, which holds parameter_count + 1
 * zeros; the last takes those of what is held. */
double developed_row(const Development *development, double station, double *row);

/* Per sample, a row of parameter_count + 1 values: how far each parameter raises the line there,
 * then the sample's offset. */
void developed_rows(const Model *model, const Sample *samples, size_t count, double *rows);

#endif

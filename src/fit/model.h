/* A few consecutive levels as a function of parameters: joint stations, curvatures and, unless
 * it is held, the pose at the start. */
#ifndef TA_FIT_MODEL_H
#define TA_FIT_MODEL_H

#include "fit/samples.h"
#include "numerics/qp.h"

#define MAX_MODEL_LEVELS 22
#define HELD (QP_MAX - 1) /* the index of what is no parameter */

/* Where a level's quantities are among the parameters. Joints that coincide share one. */
typedef struct {
    unsigned char start, end, curvature;
} LevelIndex;

typedef struct {
    Level levels[MAX_MODEL_LEVELS];
    size_t count;
    /* Exact: measured to the true curve from `origin`. Otherwise measured in the developed
     * plane, where the line starts at `ordinate` with `slope`. */
    bool exact;
    Pose origin;
    double ordinate, slope;
    bool start_held; /* the pose at the start and the first level's curvature are given */
    bool first_anchored, last_anchored; /* that level's curvature is known from beyond the model */

    LevelIndex index[MAX_MODEL_LEVELS];
    size_t parameter_count;
    double cost; /* weighted sum of squares, after window_solve */
} Model;

/* Call after changing which levels there are, or their kind. */
void model_number_parameters(Model *model);

void model_move(Model *model, const double *step);

/* Per sample, a row of parameter_count + 1 values: how far each parameter moves the line to the
 * left there, then the sample's offset. An exact model also gives the samples' stations.
 * False if the model cannot be computed. */
bool model_rows(const Model *model, const Sample *samples, size_t count, double *rows,
                double *stations);

#endif

/* A few consecutive levels as a function of parameters: joint stations, curvatures and, unless
 * it is held, the start's ordinate and slope. */
#ifndef TA_LEVELS_MODEL_H
#define TA_LEVELS_MODEL_H

#include "levels/samples.h"
#include "numerics/qp.h"

#define MAX_MODEL_LEVELS 22
#define HELD (QP_MAX - 1) /* the index of what is no parameter */

/* Where a level's quantities are among the parameters. Joints that coincide share one. */
typedef struct {
    unsigned char start, end, curvature;
} LevelIndex;

typedef struct Model Model;

/* Measures a model to the true curve, in a space that only the caller knows. */
typedef struct {
    void (*move_start)(Model *model, double sideways, double turn);
    /* As developed_rows, with the samples' places, and also gives the stations of their feet. */
    bool (*try_rows)(const Model *model, const Sample *samples, const void *places, size_t count,
                     double *rows, double *stations);
} Embedding;

struct Model {
    Level levels[MAX_MODEL_LEVELS];
    size_t count;
    double ordinate, slope;             /* at the start, in the developed plane */
    const Embedding *embedding;         /* NULL to be measured in that plane */
    double placement[3];                /* of the start, in the embedding's own terms */
    bool start_held;                    /* the start and the first level's curvature are given */
    bool first_anchored, last_anchored; /* that level's curvature is known from beyond the model */

    LevelIndex index[MAX_MODEL_LEVELS];
    size_t parameter_count;
    double cost; /* weighted sum of squares, after window_solve */
};

/* Call after changing which levels there are, or their kind. */
void model_number_parameters(Model *model);

void model_move(Model *model, const double *step);

#endif

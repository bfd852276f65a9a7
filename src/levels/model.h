/* A few consecutive levels as a function of parameters: joint stations, curvatures and, unless
 * it is held, the start's ordinate and slope. */
#ifndef TA_LEVELS_MODEL_H
#define TA_LEVELS_MODEL_H

#include "levels/samples.h"
#include "numerics/qp.h"

#include <limits.h>

#define MAX_MODEL_LEVELS 22 /* each file that makes models asserts that this is enough */
#define HELD (QP_MAX - 1)   /* the index of what is no parameter */

/* Its start, its end and its curvature. The model's two ends are held, which leaves room for the
 * two parameters below. */
#define PARAMETERS_PER_LEVEL 3

/* The first parameters of a model whose start is not held. */
enum { START_SIDEWAYS, START_TURN, START_PARAMETERS };

_Static_assert(HELD > PARAMETERS_PER_LEVEL * MAX_MODEL_LEVELS,
               "the parameters, the column of offsets and HELD need an index each");
_Static_assert(HELD <= UCHAR_MAX, "a LevelIndex holds bytes");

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

/* Adds a step to the parameters. */
void model_move(Model *model, const double *step);

#endif

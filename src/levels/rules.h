/* What is particular to one kind of line. All costs are in -2 log likelihood, like the sum of
 * squares that they are weighed against. */
#ifndef TA_LEVELS_RULES_H
#define TA_LEVELS_RULES_H

#include "levels/model.h"

/* The search chooses among the shapes before this one, which are a ramp of curvature and no more.
 */
#define SEARCHED_SHAPES SHAPE_CUBIC
_Static_assert(SHAPE_CLOTHOID == 0 && SEARCHED_SHAPES == SHAPE_HELMERT + 1,
               "the searched shapes come first");

/* What is known of the one line that is being fitted. */
typedef struct {
    Shape shape; /* of the line's transitions */
    bool mixed;  /* single transitions may have another */
    bool drawn;  /* the points are vertices of a drawn line */
    bool plain;  /* the points are too few to show any transition */
} LineTraits;

typedef struct {
    double greatest_curvature; /* 1/m */
    /* The sum of squares that a model must save to be worth its levels and ramps. */
    double (*structure_cost)(const Model *model, LineTraits traits);
    /* The same for the values that a solved model has, beyond what add_priors counts. */
    double (*oddness)(const Model *model, LineTraits traits);
    /* Of a ramp between two curvatures, m. */
    double (*usual_ramp_length)(double from_curvature, double to_curvature);
    /* Adds beliefs about the parameters to the normal equations, which are laid out as
     * window_normal_equations gives them. */
    void (*add_priors)(const Model *model, Matrix normal);
} LevelRules;

#endif

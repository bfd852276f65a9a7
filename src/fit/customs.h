/* What railways build, as a prior belief. It decides where the points cannot. All costs are in
 * -2 log likelihood, like the sum of squares that they are weighed against. */
#ifndef TA_FIT_CUSTOMS_H
#define TA_FIT_CUSTOMS_H

#include "fit/model.h"

typedef struct {
    Shape shape; /* of the line's transitions */
    bool mixed;  /* single transitions may have another */
    bool drawn;  /* the points are vertices of a drawn line */
    bool plain;  /* the points are too few to show any transition */
} ShapeRule;

/* The sum of squares that a model must save to be worth its levels and ramps. */
double structure_cost(const Model *model, ShapeRule rule);

/* The same for the values that a solved model has, beyond what add_priors counts. */
double oddness(const Model *model, ShapeRule rule);

/* Of a transition between two curvatures, m. */
double usual_ramp_length(double from_curvature, double to_curvature);

/* Adds to the normal equations, laid out as window_normal_equations gives them, a gentle pull of
 * ramps towards their usual length, and of levels away from being slivers or tighter than any
 * track. */
void add_priors(const Model *model, Matrix normal);

#endif

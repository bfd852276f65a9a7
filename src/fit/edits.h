/* The changes of structure that the search tries at one level, and what structure costs. */
#ifndef TA_FIT_EDITS_H
#define TA_FIT_EDITS_H

#include "fit/model.h"

typedef struct {
    Shape shape; /* of the line's transitions */
    bool mixed;  /* single transitions may have another */
} ShapeRule;

/* The sum of squares that a model must save to be worth its levels and ramps. */
double structure_cost(const Model *model, ShapeRule rule);

/* The same for the values that a solved model has. */
double oddness(const Model *model);

typedef struct {
    const Model *base;
    size_t focus; /* edits concern this level and the junction before it */
    double worst; /* the station on that level where the offsets stray most */
    ShapeRule rule;
    bool simplify_only;
    void (*try_model)(Model *model, void *data);
    void *data;
} Editor;

/* Calls try_model on each edited copy of the base. */
void try_edits(const Editor *editor);

#endif

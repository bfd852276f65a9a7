/* What the solver must meet. */
#ifndef TA_REALIGN_SOLVER_DEMANDS_H
#define TA_REALIGN_SOLVER_DEMANDS_H

#include "design/limits.h"
#include "geometry/element.h"
#include "levels/samples.h"

#define FARTHEST_SLEW 50.0 /* m; beyond it the task is a new design, not a realignment */
#define NO_WEIGHT 1e-12    /* of a target that only marks a place; at 0 it would not be measured */

/* A place on the existing track. */
typedef struct {
    Sample sample;
    Vec at;
    double left, right; /* how far it may move, m; infinite where it is free */
    double slew;        /* as last solved */
    double free_slew;   /* that it has without any demand */
} Target;

typedef LIST(Target) Targets;

typedef struct {
    Targets targets;        /* in order of station; the solver keeps their stations up to date */
    double spacing;         /* m of track that a target of weight 1 stands for */
    Pose ends[2];           /* of the existing track; the draft ends abeam of them */
    bool tied[2];           /* and on them, with their headings */
    const Traffic *traffic; /* or NULL */
    double radius_step, length_step; /* m, or NaN */
    bool is_trial;                   /* its cost is of interest, and not its last digits */
    double lost_at; /* the station after which it found no line near the track, or NaN */
} Demands;

/* The others only mark a place, which may lie beside the track. */
static inline bool is_on_track(const Target *target)
{
    return target->sample.weight > NO_WEIGHT;
}

static inline double target_breach(const Target *target, double slew)
{
    return greater(greater(slew - target->left, -slew - target->right), 0);
}

#endif

/* What the solver must meet. */
#ifndef TA_REALIGN_DEMANDS_H
#define TA_REALIGN_DEMANDS_H

#include "design/limits.h"
#include "geometry/element.h"
#include "levels/samples.h"

#define FARTHEST_SLEW 50.0 /* m; beyond it the task is a new design, not a realignment */

/* A place on the existing track. */
typedef struct {
    Sample sample;
    Vec at;
    double left, right; /* how far it may move, m; infinite where it is free */
} Target;

typedef LIST(Target) Targets;

typedef struct {
    Targets targets;        /* in order of station; the solver keeps their stations up to date */
    Pose ends[2];           /* of the existing track; the draft ends abeam of them */
    bool tied;              /* and on them, with their headings */
    const Traffic *traffic; /* or NULL */
    bool impatient;         /* give up at the first plain conflict */
    double lost_at; /* the station after which it gave up or found no line near the track, or NaN */
} Demands;

#endif

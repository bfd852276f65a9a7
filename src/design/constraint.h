/* A limit on how far the existing track may move. */
#ifndef TA_DESIGN_CONSTRAINT_H
#define TA_DESIGN_CONSTRAINT_H

#include "base/pool.h"
#include "geometry/vec.h"

/* As the user gives it: a place on the map, or a range of stations. */
typedef struct {
    const char *name;
    LIST(Vec) outline;   /* one point, or points a few metres apart along a line or a boundary */
    double from, to;     /* stations; NaN where the outline gives the place */
    double left, right;  /* m; both NaN for a fixed point, one NaN where that side is free */
    double offset;       /* of a fixed point to the left of the axis, or NaN */
    bool is_kilometrage; /* `from` and `to` count after the station equations */
} Constraint;

typedef LIST(Constraint) Constraints;

#endif

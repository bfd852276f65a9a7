/* A limit on how far the existing track may move. */
#ifndef TA_DESIGN_CONSTRAINT_H
#define TA_DESIGN_CONSTRAINT_H

#include "base/pool.h"
#include "geometry/vec.h"

#define OUTLINE_STEP 5.0 /* m between joined points at most; about the spacing of a survey */

typedef struct {
    Vec at;
    bool is_joined; /* to the one before */
    bool is_border; /* of an area */
} OutlinePoint;

/* As the user gives it: a place on the map, a range of stations, or both. */
typedef struct {
    const char *name;
    const char *track; /* NULL for every track */
    LIST(OutlinePoint) outline;
    double ends[2];         /* in either order; NaN where the outline alone gives the place */
    bool is_kilometrage[2]; /* it counts after the station equations; else it is a station */
    double left, right;     /* m; NaN where that side is free */
    double offset;          /* of a fixed point to the left of the axis, or NaN */
} Constraint;

typedef LIST(Constraint) Constraints;

static inline bool has_limits(const Constraint *constraint)
{
    return !isnan(constraint->left) || !isnan(constraint->right);
}

static inline bool is_fixed_point(const Constraint *constraint)
{
    return !has_limits(constraint) || !isnan(constraint->offset);
}

#endif

/* A designer's brief: a layout with values left open, which are chosen to meet the limits. */
#ifndef TA_DESIGN_BRIEF_H
#define TA_DESIGN_BRIEF_H

#include "design/closure.h"
#include "design/kinematics.h"

typedef struct {
    Layout layout; /* NaN for an open cant or easement length; the curvature of a single arc may be
                      NaN too */
    Leg in, out;

    const Traffic
        *traffic; /* NULL if there is no speed; then only cant may be open, and stays so */
    Pool *pool;   /* records a want of memory; fulfil_brief sets it */
} Brief;

/* On failure the message says why, and which range of each value would do. */
bool fulfil_brief(Context *context, Brief *brief, Closure *closure);

#endif

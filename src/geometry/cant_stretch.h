/* Walks an element from one break of the cant to the next, so that on each stretch curvature and
 * cant follow one law each. Cant that is not designed counts as none. */
#ifndef TA_GEOMETRY_CANT_STRETCH_H
#define TA_GEOMETRY_CANT_STRETCH_H

#include "geometry/cant_ends.h"

typedef struct {
    const Alignment *alignment;
    const Element *element;
    double from, to; /* stations */
    EndCants cants;
    bool is_designed;
    RampShape shape;    /* linear where the cant is constant */
    size_t ramp;        /* the point of the line that it follows */
    double ramp_length; /* from that point to the next */
} CantStretch;

/* A cant that is not designed counts as none. */
static inline double cant_or_zero(double cant)
{
    return isnan(cant) ? 0 : cant;
}

/* For try_next_stretch: an empty one at the start of an element, which may be a whole one. */
CantStretch stretch_before(const Alignment *alignment, const Element *element);

/* Moves on; false at the element's end. A point that the cant runs straight through is no break. */
bool try_next_stretch(CantStretch *stretch);

double stretch_cant(const CantStretch *stretch, double station);

/* The curvature that a ramp of the element's own shape keeps step with. */
double stretch_curvature(const CantStretch *stretch, double station);

/* Whether curvature and cant keep step, so that whatever is made of both is extreme at an end. */
bool is_in_step(const CantStretch *stretch);

/* The cant after a station less that before it. */
double cant_step_at(const Alignment *alignment, double station);

#endif

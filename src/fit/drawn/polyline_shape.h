/* Whether a polyline was drawn to stand for a straight or a transition. */
#ifndef TA_FIT_DRAWN_POLYLINE_SHAPE_H
#define TA_FIT_DRAWN_POLYLINE_SHAPE_H

#include "geometry/element.h"

#include <stddef.h>

/* m that a vertex may be off its element: twice what rounding to a millimetre can do. */
#define DRAWING_SLACK 0.003

typedef struct {
    Vec at;
    double along; /* the polyline, from any origin */
    size_t point; /* in the track */
} Knot;

typedef struct {
    const Knot *knots;
    size_t count;
} Polyline;

static inline Polyline polyline_part(Polyline line, size_t first, size_t last)
{
    return (Polyline){.knots = line.knots + first, .count = last - first + 1};
}

/* The largest distance of a vertex from the chord, and that vertex if `farthest` is not NULL. */
double polyline_sag(Polyline line, size_t *farthest);

typedef struct {
    Element element;
    double misfit; /* relative to how far it bends; infinite if the polyline is not this element */
} ShapeMatch;

/* The transition, of any named shape, that the polyline follows best. It runs between the end of
 * one arc and the start of another; a curvature of 0 stands for a straight in any direction. */
ShapeMatch match_transition(Polyline line, Pose from, Pose to);

/* The clothoid of which the polyline is the tighter part, and that has this curvature at its start
 * or else at its end. */
ShapeMatch match_cut_transition(Polyline line, double curvature, bool at_start);

#endif

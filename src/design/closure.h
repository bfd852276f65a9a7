/* Closes a layout of arcs and transitions between two main directions (Koc). One arc's length
 * follows from the turning angle, and sliding along the first direction does the rest. */
#ifndef TA_DESIGN_CLOSURE_H
#define TA_DESIGN_CLOSURE_H

#include "geometry/cant_ends.h"

#define MAX_LAYOUT_ARCS 8
#define MAX_LAYOUT_ELEMENTS (2 * MAX_LAYOUT_ARCS + 1)

/* The part of a main direction that may be built on. */
typedef struct {
    Vec start, direction;
    double length;
} Leg;

/* A straight, or an arc. */
typedef struct {
    double curvature, length;
    double cant; /* of the outer rail in mm, or NaN */
} Span;

typedef struct {
    Shape shape;
    double length; /* 0 for none; along the tangent for a cubic parabola */
} Easement;

/* Easement i leads to span i. The last span's length is solved for, and the first's if it is NaN.
 */
typedef struct {
    Span spans[MAX_LAYOUT_ARCS];
    Easement easements[MAX_LAYOUT_ARCS + 1];
    size_t count;     /* of spans */
    const char *form; /* see set_form */
    double start;     /* along the first leg, where the first span is solved for; NaN to centre the
                         layout */
} Layout;

typedef enum {
    CLOSED,
    BAD_TRANSITION,
    TURNS_TOO_FAR,
    PARALLEL,
    NO_FIRST_ARC,
    STARTS_EARLY,
    ENDS_LATE,
    CLOSURE_OUTCOMES
} Outcome;

typedef struct {
    Outcome outcome;
    double shortfall;  /* of a failure: rad of turn, or m of leg */
    const char *fault; /* of a bad transition */
    Element elements[MAX_LAYOUT_ELEMENTS];
    EndCants cants[MAX_LAYOUT_ELEMENTS];
    size_t count;
    double entry, exit; /* where it leaves the first leg and joins the second, from their starts */
    double first_length, last_length; /* of the spans */
} Closure;

Leg leg_between(Vec from, Vec to);

/* From one leg to the next, positive to the left; beyond half a circle if the second lies that way.
 */
double turn_between(Leg in, Leg out);

/* Easement `index` as an element. */
Element easement_element(const Layout *layout, size_t index, const char **fault);

/* Those of that element. */
EndCants easement_cants(const Layout *layout, size_t index, const Element *element);

void close_layout(const Layout *layout, Leg in, Leg out, Closure *closure);

#endif

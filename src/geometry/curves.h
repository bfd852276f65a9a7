/* An alignment seen as curves: runs of elements that turn one way. */
#ifndef TA_GEOMETRY_CURVES_H
#define TA_GEOMETRY_CURVES_H

#include "geometry/alignment.h"

/* A transition through an inflection is shared between the curves on either side. */
typedef struct {
    size_t first, last; /* elements */
    double from, to;    /* stations */
    double turn;        /* rad, positive to the left */
    double curvature;   /* the greatest, with its sign */
    double arc_length;
    double transition[2]; /* lengths at the entry and at the exit */
    double tangent[2]; /* from the ends to the vertex; NaN if the turn is half a circle or more */
    Vec vertex;
} Curve;

/* The first curve that starts at or after a station; false if there is none. */
bool next_curve(const Alignment *alignment, double station, Curve *curve);

#endif

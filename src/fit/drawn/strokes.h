/* Reads a track with true arcs as the elements that were drawn. */
#ifndef TA_FIT_DRAWN_STROKES_H
#define TA_FIT_DRAWN_STROKES_H

#include "geometry/element.h"
#include "survey/drawing/linework.h"

typedef struct {
    Element element; /* where it was drawn, so it may miss its neighbours */
    Section points;  /* with both its ends */
    bool is_free;    /* a polyline that is no element, and has to be fitted */
    bool after_gap;
} Stroke;

typedef LIST(Stroke) Strokes;

/* False if memory ran out. */
bool read_strokes(Pool *pool, const Track *track, const Linework *linework, Strokes *strokes);

#endif

/* A straight, an arc or a clothoid as a whole, in however many rows it is stored. Nothing here
 * needs the alignment's index. */
#ifndef TA_GEOMETRY_ELEMENT_ROWS_H
#define TA_GEOMETRY_ELEMENT_ROWS_H

#include "geometry/alignment.h"

/* rad. Less comes from coordinates that were rounded: 1 mm on an element of 1 m. */
#define LEAST_KINK 1e-3

typedef struct {
    size_t first, last; /* rows */
    Element element;
} WholeElement;

/* The row that holds a station, or the nearest one. */
size_t element_at(const Alignment *alignment, double station);

/* The one that a row is part of. */
WholeElement whole_element(const Alignment *alignment, size_t row);

/* Likewise, but transitions of any shapes that lead from one radius steadily on to another count as
 * one. Of that element only the station, the length and the curvatures hold. */
WholeElement whole_transition(const Alignment *alignment, size_t row);

/* Whether a row carries on such a transition. */
bool is_transition_continued(const Alignment *alignment, size_t row);

/* The change of direction at the joint before a row, as a magnitude in rad. */
double kink_before(const Alignment *alignment, size_t row);

#endif

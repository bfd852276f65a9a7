/* Between the cant line and the cant at the ends of elements, which is how tables and designers
 * give it. */
#ifndef TA_GEOMETRY_CANT_ENDS_H
#define TA_GEOMETRY_CANT_ENDS_H

#include "geometry/cant.h"

/* At an element's start and end: right rail over left, in mm; NaN where not designed. */
typedef struct {
    double at[2];
} EndCants;

/* What turns a cant into the height of the outer rail, and back: -1 on a right-hand curve, and 1
 * on a left-hand curve and on a straight. */
double outer_side(const Element *element, int end);

/* From the heights of the outer rail. */
EndCants cants_from_outer(const Element *element, double start, double end);

/* The line's values there. A break point within JOINT_SLACK of an end counts as lying on it. */
EndCants element_cants(const Alignment *alignment, size_t index);

/* The table's cant_start or cant_end. */
double outer_cant(const Alignment *alignment, size_t index, int end);

/* As for the end of an element, at any station: from the side before it or after it. */
double cant_arriving(const Alignment *alignment, double station, double slack);
double cant_leaving(const Alignment *alignment, double station, double slack);

/* Continues a line over the next element, with a ramp of the element's own shape. False if memory
 * ran out. */
bool cant_add_element(Pool *pool, CantLine *line, const Element *element, EndCants cants);

#endif

/* Clothoids in place of a transition that a file format cannot hold. */
#ifndef TA_GEOMETRY_SUBSTITUTES_H
#define TA_GEOMETRY_SUBSTITUTES_H

#include "base/pool.h"
#include "geometry/element.h"

#define SUBSTITUTE_TOLERANCE 5e-5 /* m; half of what a joint may miss by */

typedef LIST(Element) Elements;

/* Appends a chain that keeps within the tolerance. False if memory ran out. */
bool add_substitutes(Pool *pool, const Element *element, Elements *elements);

/* Of a clothoid. */
void split_at_inflection(const Element *element, Element halves[2]);

#endif

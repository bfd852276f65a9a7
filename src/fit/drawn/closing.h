/* Closes the joints of elements that miss each other by the rounding of a file. */
#ifndef TA_FIT_DRAWN_CLOSING_H
#define TA_FIT_DRAWN_CLOSING_H

#include "base/pool.h"
#include "geometry/element.h"

/* Keeps every radius, and changes the lengths and the start so that the joints stay as near as
 * they can to where they are. False if that leaves an element without length, or memory ran out. */
bool close_joints(Pool *pool, Element *elements, size_t count);

#endif

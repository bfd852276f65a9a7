/* The lean of a Viennese bend whose file gives only where it ends. */
#ifndef TA_GEOMETRY_VIENNESE_FIT_H
#define TA_GEOMETRY_VIENNESE_FIT_H

#include "geometry/element.h"
#include "geometry/viennese.h"

/* Sets the lean that brings its end nearest to a point. If that is too great, element_fault says
 * so. */
void lean_towards(Element *element, Vec end);

#endif

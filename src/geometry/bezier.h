/* Transitions after Cai and Wang (cubic C-Bezier) and Habib and Sakai (PH quintic). */
#ifndef TA_GEOMETRY_BEZIER_H
#define TA_GEOMETRY_BEZIER_H

#include "geometry/element_data.h"

static inline bool is_bezier(const Element *element)
{
    return element->shape >= SHAPE_C_BEZIER && element->curvature[0] != element->curvature[1];
}

/* Derives the curve from its radii, length and form[0]. If there is none, element_fault says so. */
void bezier_complete(Element *element);

/* From the flatter end, which is at the origin heading east. */
Pose bezier_pose(const Element *element, double distance);

#endif

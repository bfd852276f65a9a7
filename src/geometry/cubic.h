/* The cubic parabola y = x^3 / (6 R l), with x and l measured along the straight's tangent.
 * The element holds the length along the curve and the nominal R, which the curve falls short of.
 */
#ifndef TA_GEOMETRY_CUBIC_H
#define TA_GEOMETRY_CUBIC_H

#include "geometry/element_data.h"

const char *cubic_fault(const Element *element);
/* From the straight, which ends at the origin heading east. */
Pose cubic_pose(const Element *element, double distance);

/* The length along the curve for a length l along the tangent. */
double cubic_length(double tangent_length, double curvature);

/* The reverse: an element's l. */
double cubic_tangent_length(const Element *element);

#endif

/* Measures an alignment against a limit set. Each straight, arc and transition is judged as a
 * whole, in however many rows it is stored, and by the sections of the traffic. Cant that is not
 * designed counts as none. */
#ifndef TA_DESIGN_KINEMATICS_H
#define TA_DESIGN_KINEMATICS_H

#include "design/balance.h"
#include "geometry/curves.h"

#define VEHICLE_BASE 20.0 /* m, over which an abrupt change acts (Dz.U. 2014 poz. 867) */
#define TOP_SPEED 400     /* km/h; no limit set goes higher */

/* Every joint and element, in order. */
void inspect_alignment(const Alignment *alignment, const Traffic *traffic, Inspector inspector);

/* The number of failures, and the first of them. */
size_t count_failures(const Alignment *alignment, const Traffic *traffic, Finding *first);

/* How far a transition from a straight moves its arc inwards, over the square of its length; NaN
 * between arcs. */
double shift_factor(const Element *element);

/* The shortest transition of this shape, radii and cants that meets the limits; 0 if none binds. */
double least_transition_length(const Element *element, EndCants cants, const Traffic *traffic);

/* The highest whole speed on a curve, and what fails just above it. */
double permissible_speed(const Alignment *alignment, const Curve *curve, const Traffic *traffic,
                         Finding *limiting);

#endif

/* Measures an alignment against a limit set. Each straight, arc and transition is judged as a
 * whole, in however many rows it is stored, and by the sections of the traffic. Cant that is not
 * designed counts as none. */
#ifndef TA_DESIGN_KINEMATICS_H
#define TA_DESIGN_KINEMATICS_H

#include "design/joint_checks.h"
#include "geometry/curves.h"

/* Every joint and element, in order. */
void inspect_alignment(const Alignment *alignment, const Traffic *traffic, Inspector inspector);

/* The elements that these rows are part of, the joints at both ends of each, and of a straight on
 * either side its length and the cant that runs out on it. */
void inspect_rows(const Alignment *alignment, size_t first, size_t last, const Traffic *traffic,
                  Inspector inspector);

/* The number of failures, and the first of them. */
size_t count_failures(const Alignment *alignment, const Traffic *traffic, Finding *first);

/* How far a transition from a straight moves its arc inwards, over the square of its length; NaN
 * between arcs. */
double shift_factor(const Element *element);

/* The shortest transition of this shape, radii and cants that meets the limits; 0 if none binds. */
double least_transition_length(const Element *element, EndCants cants, const Traffic *traffic);

#endif

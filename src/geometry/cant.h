/* Cant along an alignment, and what it does to a vehicle. */
#ifndef TA_GEOMETRY_CANT_H
#define TA_GEOMETRY_CANT_H

#include "geometry/alignment.h"

#define RAIL_SPACING 1500.0 /* mm, between the rail heads' centres */
#define GRAVITY 9.81        /* m/s^2 */

/* How far the right rail is above the left one, as in a left-hand curve, in mm. NaN where not
 * designed. */
double end_roll(const Element *element, int end);
double element_roll(const Element *element, double distance);
double alignment_roll(const Alignment *alignment, double station);
/* Sets an element's cants from such values at its ends. */
void element_set_roll(Element *element, double start, double end);

bool has_cant(const Alignment *alignment);
bool any_has_cant(const Alignments *alignments);

/* How far a roll carries an antenna to the left of the axis, in metres (Koc). */
double antenna_lean(double roll, double antenna_height);

#endif

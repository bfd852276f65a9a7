/* An alignment's cant at any station: right rail over left, in mm, and NaN where none is designed.
 * Nothing here needs the alignment's index. */
#ifndef TA_GEOMETRY_CANT_H
#define TA_GEOMETRY_CANT_H

#include "geometry/alignment.h"

#define GRAVITY 9.81 /* m/s^2 */

/* They differ at a step. */
double cant_before(const Alignment *alignment, double station);
double cant_after(const Alignment *alignment, double station);

/* After a step; beyond either end of the alignment, as at that end. */
double cant_at(const Alignment *alignment, double station);

double middle_cant(const Alignment *alignment, const Element *element);

/* On the ramp from point `index` of the line to the next, or at its nearer end. */
double cant_on_ramp(const Alignment *alignment, size_t index, double station);

bool has_cant(const Alignment *alignment);
bool any_has_cant(const Alignments *alignments);

/* How far a cant carries an antenna to the left of the axis, in metres (Koc). */
double antenna_lean(TrackForm form, double cant, double antenna_height);

#endif

/* An alignment as a polyline. */
#ifndef TA_GEOMETRY_DRAWING_H
#define TA_GEOMETRY_DRAWING_H

#include "geometry/alignment.h"

#define DRAWING_TOLERANCE 0.001 /* m; track is set out to a millimetre */

/* Start from {0}; drawing again reuses its memory. */
typedef struct {
    LIST(Vec) points;
    LIST(double) stations;
} Drawing;

/* The stretch between two stations, within `tolerance` of the true line, joints included. */
bool draw_stretch(Pool *pool, const Alignment *alignment, double from, double to, double tolerance,
                  Drawing *drawing);

#endif

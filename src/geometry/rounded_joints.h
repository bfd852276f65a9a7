/* Closes joints that miss only because a file rounded its numbers. */
#ifndef TA_GEOMETRY_ROUNDED_JOINTS_H
#define TA_GEOMETRY_ROUNDED_JOINTS_H

#include "geometry/alignment.h"

/* The value of the last digit of each kind of number, in m and rad; 0 if they are exact. */
typedef struct {
    double point, length, radius, heading;
    double unit; /* the file's, in m */
} Rounding;

typedef struct {
    size_t joints;
    double greatest_move; /* m */
} ClosedJoints;

/* How far that rounding can put an element's end from where it was meant to be, in m. */
double rounding_slack(const Element *elements, size_t count, Rounding rounding);

/* Chains each stretch that can be chained within that slack of its stated places. Radii and the
 * first point are kept, and round lengths where they can be. Adds to `closed`, and leaves the
 * stations stale. False if memory ran out. */
bool close_rounded_joints(Pool *scratch, Element *elements, size_t count, Rounding rounding,
                          ClosedJoints *closed);

#endif

/* How finely a file gives its numbers. It is told from their values, since programs pad rounded
 * numbers with zeros. */
#ifndef TA_IO_ALIGNMENT_DIGITS_H
#define TA_IO_ALIGNMENT_DIGITS_H

#include "geometry/rounded_joints.h"

/* Of one kind of number. Start from {0}. */
typedef struct {
    int decimals; /* the most that any needs */
    size_t count; /* of those that need them */
} Digits;

typedef struct {
    Digits east, north, centre, length, radius, angle;
} PlanDigits;

/* The value is in the file's unit. One that is not finite is passed over. */
void count_digits(Digits *digits, double value);

/* The units are in m and rad. */
Rounding rounding_of(const PlanDigits *digits, double length_unit, double angle_unit);

#endif

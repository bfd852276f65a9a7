/* cmocka, and what it lacks for doubles. */
#ifndef TA_TESTS_UNIT_TESTING_H
#define TA_TESTS_UNIT_TESTING_H

#include "numerics/statistics.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

static inline void check_near(double value, double expected, double tolerance, const char *what,
                              int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("line %d: %s is %.12g, not within %g of %.12g", line, what, value, tolerance,
                 expected);
}

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, #value, __LINE__)
#define assert_at(point, easting, northing, tolerance)                                             \
    assert_near(vec_distance(point, (Vec){easting, northing}), 0, tolerance)

#endif

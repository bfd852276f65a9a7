/* Transition shapes: how curvature and cant pass from one value to the next. */
#ifndef TA_GEOMETRY_SHAPE_H
#define TA_GEOMETRY_SHAPE_H

typedef enum {
    SHAPE_CLOTHOID,
    SHAPE_BLOSS,
    SHAPE_COSINE,
    SHAPE_SINE,
    SHAPE_HELMERT,
    SHAPE_CUBIC,
    SHAPE_POLYNOMIAL,
    SHAPE_VIENNESE,
    SHAPE_C_BEZIER,
    SHAPE_PH_QUINTIC,
    SHAPE_COUNT
} Shape;

/* In the order of Shape, ended by NULL. */
extern const char *const SHAPE_NAMES[];

/* The ramp g(t), which rises from 0 to 1 as t does, with its first two integrals from 0. */
typedef struct {
    double value, integral, second_integral;
} Ramp;

/* The cubic parabola has the clothoid's ramp, which its curvature follows only nearly. The
 * Viennese bend's is that of its cant, and of the path of the centre of gravity. */
Ramp shape_ramp(Shape shape, double t);

/* The length at which a shape shifts its arc as far as a clothoid of length 1 does. */
double shape_equivalent_length(Shape shape);

#define MAX_FLAT_DERIVATIVES 5

/* The polynomial whose first `start` derivatives vanish at 0 and first `end` at 1 (Koc), without
 * its second integral. */
Ramp polynomial_ramp(int start, int end, double t);

#endif

/* Measures an alignment against a limit set. Cant that is not designed counts as none. */
#ifndef TA_DESIGN_KINEMATICS_H
#define TA_DESIGN_KINEMATICS_H

#include "design/limits.h"
#include "geometry/curves.h"

#define KMH (1 / 3.6)     /* m/s */
#define VEHICLE_BASE 20.0 /* m, over which an abrupt change acts (Dz.U. 2014 poz. 867) */
#define EQUILIBRIUM 11.8  /* mm of cant that balance V^2 / R, in km/h and m */

typedef struct {
    size_t element; /* or the one after the joint */
    double station;
    bool at_joint;
    Quantity quantity;
    double value, limit; /* the limit is NaN where the set has none */
    const char *source;
} Finding;

bool finding_fails(const Finding *finding);

typedef struct {
    void (*take)(const Finding *finding, void *data);
    void *data;
} Inspector;

/* Of one element, whatever its neighbours; `limits` are those at its least radius. */
void inspect_cant(const Element *element, double steepness, const Traffic *traffic,
                  const Limits *limits, Inspector inspector);
/* Of one element of an alignment, and of the joint before it. */
void inspect_element(const Alignment *alignment, size_t index, const Traffic *traffic,
                     Inspector inspector);

/* The number of failures, and the first of them. */
size_t count_failures(const Alignment *alignment, const Traffic *traffic, Finding *first);

/* The unbalanced acceleration in m/s^2, positive towards the outside of a left-hand curve. */
double unbalanced_acceleration(double speed, double curvature, double roll);

/* How far a transition from a straight moves its arc inwards, over the square of its length; NaN
 * between arcs. */
double shift_factor(const Element *element);

/* The shortest transition of this shape, radii and cants that meets the limits; 0 if none binds. */
double least_transition_length(const Element *element, const Traffic *traffic);

#define TOP_SPEED 400 /* km/h */

/* The highest whole speed on a curve, and what fails just above it. */
double permissible_speed(const Alignment *alignment, const Curve *curve, const Traffic *traffic,
                         Finding *limiting);

#endif

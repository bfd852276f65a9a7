/* How fast a line can go. Nothing here depends on the speed that the traffic or its sections ask
 * for. */
#ifndef TA_DESIGN_SPEEDS_H
#define TA_DESIGN_SPEEDS_H

#include "design/kinematics.h"
#include "geometry/curves.h"

#define TOP_SPEED 400 /* km/h; no limit set goes higher */

/* The quantity of either finding is QUANTITY_COUNT if there is none. */
typedef struct {
    double speed;     /* km/h; the highest whole one */
    double cant;      /* mm; the greatest that it is reached with */
    Finding limiting; /* what fails just above it */
    Finding failure;  /* what fails at it, and no lower speed would mend */
} HighestSpeed;

typedef struct {
    HighestSpeed present; /* with the cant that is given, and the best where none is */
    HighestSpeed best;    /* with any lawful cant whose ramps lie on the transitions */
    bool is_cant_given;   /* throughout */
    bool is_present_best; /* the given cant does better, as it may by running out on a straight */
} Speeds;

/* False if memory ran out. */
bool find_curve_speeds(Pool *pool, const Alignment *alignment, const Curve *curve,
                       const Traffic *traffic, Speeds *speeds);

/* Lowers the speed of a line's slowest curve to what the whole line allows: a straight may hold a
 * ramp, and curves that touch share their cant. False if memory ran out. */
bool lower_to_line(Pool *pool, const Alignment *alignment, const Traffic *traffic,
                   bool is_cant_kept, HighestSpeed *slowest);

#endif

/* Cant as a line of its own: how far the right rail is above the left one, in mm, from break point
 * to break point. It has the sign of the curvature that it balances. */
#ifndef TA_GEOMETRY_CANT_LINE_H
#define TA_GEOMETRY_CANT_LINE_H

#include "base/pool.h"
#include "geometry/element.h"

#define SAME_PLACE 1e-6 /* m; stations this near differ by arithmetic alone */
/* m between a joint and a break of cant that is meant to lie on it: programs round the two lists of
 * stations apart. It is worth 0.05 mm on the steepest lawful ramp. */
#define JOINT_SLACK 0.02
#define GREATEST_CANT 500.0  /* mm; far over any track's, so more is a wrong unit or a slip */
#define STANDARD_GAUGE 1.435 /* m */
#define RAIL_SPACING 1500.0  /* mm between the rail heads' centres, at the standard gauge */

typedef enum {
    RAMP_LINEAR,
    RAMP_BLOSS,
    RAMP_COSINE,
    RAMP_SINE,
    RAMP_HELMERT,
    RAMP_VIENNESE,
    RAMP_OF_TRANSITION, /* in step with the curvature of the one element that it lies on */
    RAMP_UNSTATED,      /* only while a file is being read; it has no name */
} RampShape;

/* What keeps its place as the track tilts. */
typedef enum {
    ROTATION_UNSTATED, /* taken as the inside rail */
    ROTATION_INSIDE_RAIL,
    ROTATION_OUTSIDE_RAIL,
    ROTATION_CENTRE,
    ROTATION_LEFT_RAIL,
    ROTATION_RIGHT_RAIL,
} RotationPoint;

/* In the order of their types, ended by NULL. */
extern const char *const RAMP_NAMES[];
extern const char *const ROTATION_NAMES[];

typedef struct {
    double station;
    double cant;     /* NaN leaves the cant undesigned from the point before to the next */
    RampShape shape; /* of the ramp that follows */
} CantPoint;

/* What a cant is laid on. */
typedef struct {
    double gauge; /* m; 0 if it is not stated, and so standard */
    RotationPoint rotation;
} TrackForm;

/* Start from {0}, which has no cant. Before the first point and after the last none is designed. */
typedef struct {
    LIST(CantPoint) points; /* in order of station; two at one station make a step */
    TrackForm form;
} CantLine;

/* Appends a point, at or after the last. One that repeats the last only sets the shape that
 * follows, and a third at one station replaces the second. False if memory ran out. */
bool cant_line_add(Pool *pool, CantLine *line, CantPoint point);

/* How many points lie before a station. */
size_t cant_points_before(const CantLine *line, double station);

/* Whether there is cant from point `index` to the next. */
bool is_ramp_designed(const CantLine *line, size_t index);

void cant_line_restation(CantLine *line, double shift);

/* That of a ramp which keeps step with an element's curvature. */
RampShape ramp_shape_of(const Element *element);

/* The share of its change that a ramp has made by a share of its length. Not for
 * RAMP_OF_TRANSITION. */
double ramp_progress(RampShape shape, double share);

bool has_standard_gauge(TrackForm form);

/* Between the rail heads' centres, in mm. */
double rail_spacing(TrackForm form);

#endif

/* Where the existing track lies, from one end of the start to the other. */
#ifndef TA_REALIGN_REQUEST_COURSE_H
#define TA_REALIGN_REQUEST_COURSE_H

#include "geometry/projection.h"

/* m between places at most. A move of the line bends by under 0.1 mm between two. */
#define PLACE_STEP 4.0

typedef enum {
    PLACE_SURVEYED,  /* a point of the survey */
    PLACE_BETWEEN,   /* two of those, in the shape of the start */
    PLACE_UNSURVEYED /* on the start */
} PlaceKind;

typedef struct {
    Vec at;
    double station, offset; /* against the start, which is the line that realigning starts from */
    float weight;           /* of a surveyed point */
    unsigned char kind;     /* a PlaceKind */
    bool is_edge;           /* of a constraint */
} TrackPlace;

typedef LIST(TrackPlace) TrackPlaces; /* in order of station */

typedef struct {
    double from, to;
    double shift; /* the larger of those by which the survey lies off the start at its two ends */
} Unsurveyed;

typedef struct {
    TrackPlaces places;
    LIST(Unsurveyed) unsurveyed; /* in order of station */
    TrackPlaces rejected;        /* points that are not used, yet lie near the track */
} Course;

/* `used` has at least two points. There is a place at each of `edges`, which are stations in order.
 */
bool lay_course(Context *context, const Alignment *start, const TrackPlaces *used,
                const double *edges, size_t edge_count, Course *course);

typedef struct {
    size_t first, end;
} PlaceRange;

/* Those from one station to another, both included. */
PlaceRange places_within(const TrackPlaces *places, double from, double to);

#endif

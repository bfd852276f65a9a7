/* A main direction: a straight line fitted orthogonally to surveyed points (Koc and Specht). */
#ifndef TA_SURVEY_MAIN_DIRECTION_H
#define TA_SURVEY_MAIN_DIRECTION_H

#include "survey/track.h"

typedef struct {
    Vec centre, direction;
    double from, to;                    /* of the points' feet, from the centre, m */
    double centre_error, heading_error; /* standard errors, m and rad */
    double mean_offset, offset_deviation, largest_offset, rms; /* of the offsets' magnitudes, m */
    size_t count;
} MainDirection;

/* From the used points of a section, heading as they run. False if they span no line. */
bool try_fit_direction(const Track *track, Section section, MainDirection *line);

typedef struct {
    Vec at;
    double turn; /* rad, positive to the left */
    double turn_error;
    Vec error; /* of the easting and the northing */
} Vertex;

/* The place is NaN between parallel lines. */
Vertex intersect_directions(const MainDirection *in, const MainDirection *out);

#endif

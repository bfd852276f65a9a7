/* Where on Earth coordinates lie: their CRS and axis order, and the CRS to work in. */
#ifndef TA_IO_CRS_INFER_CRS_H
#define TA_IO_CRS_INFER_CRS_H

#include "io/crs/crs.h"

typedef enum {
    AXES_KNOWN,   /* a geometry, or columns named easting and northing */
    AXES_DEGREES, /* columns named longitude and latitude */
    AXES_X_Y,     /* X is the easting in GIS, but the northing to a Polish surveyor */
    AXES_UNNAMED  /* two columns without headings */
} AxisNaming;

/* Coordinates as they were read, taken as (east, north). */
typedef struct {
    Vec centre;
    double step; /* usual distance between neighbours in the file */
    AxisNaming naming;
} Coordinates;

/* Completes a CRS that is not stated, and says whether the two coordinates must change places.
 * Fails where several answers are plausible. */
bool place_coordinates(Context *context, Coordinates coordinates, Crs *crs, bool *swap);

/* Replaces the CRS that the user stated, if any, by the file's own. */
void reconcile_crs(Context *context, const char *path, Crs own, Crs *stated);

bool is_in_pl2000(Vec point);

/* Whether a point, in the CRS, lies in or near the area that the CRS is meant for. */
bool check_within(Context *context, Crs crs, Vec point, bool *within);

/* Checks the working CRS that the user asked for, or chooses it if none is stated. */
bool choose_working_crs(Context *context, Crs source, Vec centre, Crs *working);

#endif

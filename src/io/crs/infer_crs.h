/* Where on Earth coordinates lie: their CRS and axis order. */
#ifndef TA_IO_CRS_INFER_CRS_H
#define TA_IO_CRS_INFER_CRS_H

#include "io/crs/area.h"
#include "io/crs/working_crs.h"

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
    const char *path; /* for messages; needed where the naming leaves the order open */
} Coordinates;

/* Completes a CRS that is not stated, and says whether the two coordinates must change places.
 * Fails where several answers are plausible. */
bool place_coordinates(Context *context, Coordinates coordinates, Crs *crs, bool *swap);

/* What a file and the user say of the file's CRS; either may be unstated. */
typedef struct {
    const char *path;
    Crs own, stated;
    const char *option; /* that states it, without its dashes */
    const char *advice; /* ends the warning to one who took that option for a transformation */
} CrsClaims;

/* The user overrules the file, unless the coordinates cannot be in the stated CRS or the option may
 * be meant for another input. */
bool settle_crs(Context *context, CrsClaims claims, Coordinates coordinates, Crs *crs);

/* `what` is such as "the points lie". */
bool warn_if_outside(Context *context, const char *path, const char *what, Crs crs, Vec centre);

#endif

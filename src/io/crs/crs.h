/* Coordinate reference systems and transformations. Points are always (east, north), in degrees
 * (longitude, latitude) where the CRS is geographic, and (west, south) where its axes point so. */
#ifndef TA_IO_CRS_CRS_H
#define TA_IO_CRS_CRS_H

#include "base/context.h"
#include "geometry/vec.h"

/* {0} is unknown. What it points to belongs to the context's pool. */
typedef struct {
    void *handle;       /* OGRSpatialReferenceH; NULL if unknown or local */
    const char *wkt;    /* likewise */
    const char *name;   /* "EPSG:2177" where there is a code; "local" for a grid with no place */
    int epsg;           /* or 0 */
    bool has_own_shift; /* to WGS 84: +towgs84, +nadgrids or a BOUNDCRS */
    double epoch;       /* of coordinates in a dynamic frame, as a year; or 0 */
} Crs;

static inline bool crs_is_stated(Crs crs)
{
    return crs.name != NULL;
}

Crs crs_local(void);
/* Anything that GDAL takes, a bare EPSG code, or "local". An epoch may follow, as in @2026.5. */
bool crs_from_text(Context *context, const char *text, Crs *crs);
/* As crs_from_text, but never opens a file or an address that the text names. */
bool crs_from_file_text(Context *context, const char *text, Crs *crs);
bool crs_from_epsg(Context *context, int code, Crs *crs);
/* Copies an OGRSpatialReferenceH, which may be NULL. */
bool crs_from_handle(Context *context, void *handle, Crs *crs);

bool crs_same(Crs a, Crs b);
bool crs_is_geographic(Crs crs);
/* Projected, in metres. */
bool crs_is_metric(Crs crs);
/* Metres in the unit of a grid; 1 for other CRSs. */
double crs_unit(Crs crs);
/* In its definition. */
bool crs_lists_northing_first(Crs crs);
/* Of the data that an OGRSpatialReferenceH, which may be NULL, describes. */
bool data_has_northing_first(void *handle);
bool crs_points_south_west(Crs crs);
bool crs_same_datum(Crs a, Crs b);
/* Of two that have their own. */
bool crs_same_shift(Crs a, Crs b);
bool crs_is_on_wgs84(Crs crs);
/* Such as an ITRF, in which the ground moves. Plain WGS 84 is too vague to count. */
bool crs_is_dynamic(Crs crs);
/* The same projection as one in feet. */
bool crs_in_metres(Context *context, Crs crs, Crs *metric);

/* Belongs to the context's pool. {0} leaves points as they are. */
typedef struct {
    void *handle; /* not one of GDAL's */
} Transform;

/* A change of datum is the job's one for that pair, and is told to the user. */
bool transform_open(Context *context, Crs from, Crs to, Transform *transform);
/* Likewise, for positions that are only shown. */
bool transform_to_wgs84(Context *context, Crs from, Transform *transform);
/* To longitude and latitude on the CRS's own datum. */
bool transform_to_degrees(Context *context, Crs from, Transform *transform);
/* `geometry` is an OGRGeometryH without curves. */
bool try_transform_geometry(Transform transform, void *geometry);
/* Points are `stride` bytes apart. Those that cannot be transformed become NaN. */
void transform_points(Transform transform, Vec *first, size_t stride, size_t count);
Vec transform_point(Transform transform, Vec point);

/* How a grid lies on the ellipsoid at a point. */
typedef struct {
    double convergence; /* rad: true azimuth less grid azimuth */
    double scale;       /* grid length over true length */
    double skew;        /* 0 where angles are kept */
} Distortion;

/* `to_degrees` is from transform_to_degrees. All NaN for a local grid. */
Distortion distortion_at(Transform to_degrees, Vec point);

/* Meridian convergence at many neighbouring points, to 1e-5 degrees. Start from {to_degrees}. */
typedef struct {
    Transform to_degrees;
    bool ready;
    Vec centre, gradient;
    double value;
} Convergence;

double convergence_at(Convergence *convergence, Vec point);

/* Replaces WGS 84 X, Y and Z by latitude, longitude and height. Start `transform` from {0}. */
bool from_earth_centred(Context *context, Transform *transform, double position[3]);

#endif

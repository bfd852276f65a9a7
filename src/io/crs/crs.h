/* Coordinate reference systems and transformations. Points are always (east, north), in degrees
 * (longitude, latitude) where the CRS is geographic. */
#ifndef TA_IO_CRS_CRS_H
#define TA_IO_CRS_CRS_H

#include "base/context.h"
#include "geometry/vec.h"

/* {0} is unknown. What it points to belongs to the context's pool. */
typedef struct {
    void *handle;     /* OGRSpatialReferenceH; NULL if unknown or local */
    const char *wkt;  /* likewise */
    const char *name; /* "EPSG:2177" where there is a code; "local" for a grid with no place */
    int epsg;         /* or 0 */
} Crs;

static inline bool crs_is_stated(Crs crs)
{
    return crs.name != NULL;
}

Crs crs_local(void);
/* Anything that GDAL takes, a bare EPSG code, or "local". */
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
bool crs_lists_northing_first(Crs crs);

/* Belongs to the context's pool. {0} leaves points as they are. */
typedef struct {
    void *handle; /* OGRCoordinateTransformationH */
} Transform;

bool transform_open(Context *context, Crs from, Crs to, Transform *transform);
/* To longitude and latitude on WGS 84. */
bool transform_to_degrees(Context *context, Crs from, Transform *transform);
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

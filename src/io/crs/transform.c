/* Transformations, each a chain of PROJ's operations that is the same for every point. */
#include "io/crs/crs.h"

#include "io/crs/datums.h"
#include "io/crs/operation.h"
#include "io/gdal_session.h"

#include <ogr_api.h>
#include <ogr_srs_api.h>

#define WGS_84 4326               /* EPSG codes */
#define WGS_84_EARTH_CENTRED 4978 /* likewise */
#define WGS_84_WITH_HEIGHT 4979   /* latitude first */
#define PROBE 20.0 /* m; well above rounding in degrees, and well below any change of scale */
#define LINEAR_REACH 1500.0 /* m within which convergence is linear in position */

typedef struct {
    /* Into the CRS of the datum shift, its two legs, and out of its other CRS. */
    CrsOperation operations[4];
    double epoch;
    double major, minor; /* m; the axes of the source's ellipsoid */
} OperationChain;

static OperationChain *new_chain(Context *context, Crs from, Transform *transform)
{
    OperationChain *chain = transform->handle = POOL_NEW(&context->pool, OperationChain, 1);
    if (!chain) {
        (void)FAIL_MEMORY(context);
        return NULL;
    }
    chain->major = OSRGetSemiMajor(from.handle, NULL);
    chain->minor = OSRGetSemiMinor(from.handle, NULL);
    return chain;
}

static bool open_chain(Context *context, Crs from, Crs to, bool results_rest_on_it,
                       Transform *transform)
{
    *transform = (Transform){0};
    if (!from.handle || !to.handle || crs_same(from, to))
        return true;
    OperationChain *chain = new_chain(context, from, transform);
    TRY(chain);
    bool shifts_differ = from.has_own_shift && to.has_own_shift && !crs_same_shift(from, to);
    if (crs_same_datum(from, to) && !shifts_differ)
        return open_conversion(context, from, to, &chain->operations[0]);
    DatumShift shift;
    TRY(take_datum_shift(context, from, to, results_rest_on_it, &shift));
    chain->epoch = from.epoch > 0 ? from.epoch
                   : to.epoch > 0 ? to.epoch
                                  : greater(shift.from.epoch, shift.to.epoch);
    chain->operations[1] = shift.legs[0];
    chain->operations[2] = shift.legs[1];
    return open_conversion(context, from, shift.from, &chain->operations[0]) &&
           open_conversion(context, shift.to, to, &chain->operations[3]);
}

bool transform_open(Context *context, Crs from, Crs to, Transform *transform)
{
    return open_chain(context, from, to, true, transform);
}

bool transform_to_wgs84(Context *context, Crs from, Transform *transform)
{
    Crs degrees;
    return crs_from_epsg(context, WGS_84, &degrees) &&
           open_chain(context, from, degrees, false, transform);
}

bool transform_without_shift(Context *context, Crs from, Crs to, Transform *transform)
{
    OperationChain *chain = new_chain(context, from, transform);
    TRY(chain && open_unprojection(context, from, &chain->operations[0]) &&
        open_unprojection(context, to, &chain->operations[1]));
    chain->operations[1] = operation_inverse(chain->operations[1]);
    return true;
}

bool transform_to_degrees(Context *context, Crs from, Transform *transform)
{
    *transform = (Transform){0};
    if (!from.handle)
        return true;
    OperationChain *chain = new_chain(context, from, transform);
    return chain && open_unprojection(context, from, &chain->operations[0]);
}

void transform_points(Transform transform, Vec *first, size_t stride, size_t count)
{
    const OperationChain *chain = transform.handle;
    for (size_t i = 0; chain && i < COUNT_OF(chain->operations); i++)
        operation_apply(chain->operations[i], chain->epoch, first, stride, count);
}

Vec transform_point(Transform transform, Vec point)
{
    transform_points(transform, &point, sizeof point, 1);
    return point;
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
bool try_transform_geometry(Transform transform, void *geometry)
{
    if (!transform.handle || OGR_G_IsEmpty(geometry))
        return true;
    int parts = OGR_G_GetGeometryCount(geometry), count = parts ? 0 : OGR_G_GetPointCount(geometry);
    for (int i = 0; i < parts; i++)
        if (!try_transform_geometry(transform, OGR_G_GetGeometryRef(geometry, i)))
            return false;
    for (int i = 0; i < count; i++) {
        Vec at =
            transform_point(transform, (Vec){OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)});
        if (isnan(at.east))
            return false;
        OGR_G_SetPoint_2D(geometry, i, at.east, at.north);
    }
    return true;
}

static void destroy_transform(void *handle)
{
    OCTDestroyCoordinateTransformation(handle);
}

bool from_earth_centred(Context *context, Transform *transform, double position[3])
{
    if (!transform->handle) {
        OGRSpatialReferenceH from = OSRNewSpatialReference(NULL), to = OSRNewSpatialReference(NULL);
        if (OSRImportFromEPSG(from, WGS_84_EARTH_CENTRED) == OGRERR_NONE &&
            OSRImportFromEPSG(to, WGS_84_WITH_HEIGHT) == OGRERR_NONE)
            transform->handle = pool_own(&context->pool, OCTNewCoordinateTransformation(from, to),
                                         destroy_transform);
        OSRRelease(from);
        OSRRelease(to);
    }
    if (context->pool.failed)
        return FAIL_MEMORY(context);
    return (transform->handle &&
            OCTTransform(transform->handle, 1, &position[0], &position[1], &position[2])) ||
           FAIL(context,
                "PROJ cannot convert its earth-centred coordinates (%s); export it as latitude and "
                "longitude",
                host_reason());
}

/* The true displacement, in metres east and north, for one metre of grid along `direction`. */
static Vec true_step(Transform to_degrees, Vec point, Vec direction)
{
    const OperationChain *chain = to_degrees.handle;
    double major = chain->major, eccentricity_squared = 1 - square(chain->minor / major);
    Vec from = transform_point(to_degrees, vec_step(point, direction, -PROBE));
    Vec to = transform_point(to_degrees, vec_step(point, direction, PROBE));
    double latitude = (from.north + to.north) / 2 * DEGREE,
           w = 1 - eccentricity_squared * square(sin(latitude));
    double scale = major / sqrt(w) / (2 * PROBE);
    return (Vec){wrap_angle((to.east - from.east) * DEGREE) * scale * cos(latitude),
                 (to.north - from.north) * DEGREE * scale * (1 - eccentricity_squared) / w};
}

Distortion distortion_at(Transform to_degrees, Vec point)
{
    if (!to_degrees.handle)
        return (Distortion){NAN, NAN, NAN};
    Vec east = true_step(to_degrees, point, (Vec){1, 0}),
        north = true_step(to_degrees, point, (Vec){0, 1});
    return (Distortion){atan2(north.east, north.north), 1 / vec_length(north),
                        vec_distance(vec_left(east), north) / vec_length(north)};
}

double convergence_at(Convergence *convergence, Vec point)
{
    Vec offset = vec_sub(point, convergence->centre);
    if (!convergence->ready || vec_dot(offset, offset) > square(LINEAR_REACH)) {
        Transform transform = convergence->to_degrees;
        double value = distortion_at(transform, point).convergence;
        double east = distortion_at(transform, vec_add(point, (Vec){LINEAR_REACH, 0})).convergence;
        double north = distortion_at(transform, vec_add(point, (Vec){0, LINEAR_REACH})).convergence;
        *convergence =
            (Convergence){transform,
                          true,
                          point,
                          {(east - value) / LINEAR_REACH, (north - value) / LINEAR_REACH},
                          value};
        return value;
    }
    return convergence->value + vec_dot(convergence->gradient, offset);
}

#include "io/crs/crs.h"

#include "io/gdal_session.h"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

#define WGS_84_EARTH_CENTRED 4978 /* EPSG codes */
#define WGS_84_WITH_HEIGHT 4979   /* latitude first */
#define BATCH 1024                /* points for one call of PROJ, small enough for the stack */
#define PROBE 20.0 /* m; well above rounding in degrees, and well below any change of scale */
#define LINEAR_REACH 1500.0 /* m within which convergence is linear in position */

Crs crs_local(void)
{
    return (Crs){.name = "local"};
}

static void release_crs(void *handle)
{
    OSRRelease(handle);
}

static int epsg_code(OGRSpatialReferenceH handle)
{
    const char *authority = OSRGetAuthorityName(handle, NULL),
               *code = OSRGetAuthorityCode(handle, NULL);
    return authority && code && same_name(authority, "EPSG") ? (int)strtol(code, NULL, 10) : 0;
}

/* A .prj file describes its CRS without the code. */
static OGRSpatialReferenceH identified(OGRSpatialReferenceH handle)
{
    int count = 0, *confidence = NULL;
    OGRSpatialReferenceH *matches =
        epsg_code(handle) ? NULL : OSRFindMatches(handle, NULL, &count, &confidence);
    if (count > 0 && confidence[0] >= 70 && (count == 1 || confidence[1] < confidence[0])) {
        OSRRelease(handle);
        handle = OSRClone(matches[0]);
    }
    OSRFreeSRSArray(matches);
    CPLFree(confidence);
    return handle;
}

bool crs_from_handle(Context *context, void *handle, Crs *crs)
{
    *crs = (Crs){0};
    /* A GeoPackage has stand-ins for a missing CRS. */
    if (!handle || OSRIsLocal(handle) ||
        starts_with(OSRGetName(handle) ? OSRGetName(handle) : "", "Undefined"))
        return true;
    OGRSpatialReferenceH copy = OSRClone(handle);
    if (OSRIsCompound(copy))
        (void)OSRStripVertical(copy);
    copy = pool_own(&context->pool, identified(copy), release_crs);
    if (!copy)
        return FAIL_MEMORY(context);
    OSRSetAxisMappingStrategy(copy, OAMS_TRADITIONAL_GIS_ORDER);
    char *wkt = NULL;
    (void)OSRExportToWkt(copy, &wkt);
    int code = epsg_code(copy);
    const char *title = OSRGetName(copy) ? OSRGetName(copy) : "unnamed";
    *crs = (Crs){copy, format_new(&context->pool, "%s", wkt ? wkt : ""),
                 code ? format_new(&context->pool, "EPSG:%d", code)
                      : format_new(&context->pool, "%s", title),
                 code};
    CPLFree(wkt);
    if (!OSRIsProjected(copy) && !OSRIsGeographic(copy))
        return FAIL(
            context,
            "%s is neither projected nor geographic; transform the data with ogr2ogr -t_srs",
            crs->name);
    return true;
}

static bool is_code(const char *text)
{
    return *text && strlen(text) < 8 && !text[strspn(text, "0123456789")];
}

bool crs_from_text(Context *context, const char *text, Crs *crs)
{
    *crs = crs_local();
    if (same_name(text, "local"))
        return true;
    OGRSpatialReferenceH handle = OSRNewSpatialReference(NULL);
    bool known =
        OSRSetFromUserInput(handle, is_code(text) ? format_new(&context->pool, "EPSG:%s", text)
                                                  : text) == OGRERR_NONE;
    bool done = known ? crs_from_handle(context, handle, crs)
                      : FAIL(context,
                             "\"%.80s\" is not a known CRS; write it like EPSG:2177, or \"local\" "
                             "for a site grid",
                             text);
    OSRRelease(handle);
    *crs = crs_is_stated(*crs) ? *crs : crs_local();
    return done;
}

bool crs_from_file_text(Context *context, const char *text, Crs *crs)
{
    static const char *const KEYWORDS[] = {"PROJCS[",   "PROJCRS[",     "GEOGCS[",   "GEOGCRS[",
                                           "COMPD_CS[", "COMPOUNDCRS[", "BOUNDCRS[", "LOCAL_CS["};
    text += starts_with(text, "\xEF\xBB\xBF") ? 3 : 0;
    char authority[8];
    const char *code = text;
    bool safe = is_code(text) || same_name(text, "local");
    if (next_item(&code, ':', authority, sizeof authority) && code &&
        same_name(authority, "EPSG")) {
        code += strspn(code, ": ");
        safe = is_code(code);
        text = safe ? code : text;
    }
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        safe |= starts_with(text, KEYWORDS[i]);
    return safe ? crs_from_text(context, text, crs)
                : FAIL(context, "\"%.80s\" is not a CRS; write it like EPSG:2177", text);
}

bool crs_from_epsg(Context *context, int code, Crs *crs)
{
    char text[24];
    format_into(text, sizeof text, "EPSG:%d", code);
    return crs_from_text(context, text, crs);
}

bool crs_same(Crs a, Crs b)
{
    if (!a.handle || !b.handle)
        return !a.handle && !b.handle;
    return (a.epsg && a.epsg == b.epsg) || OSRIsSame(a.handle, b.handle);
}

bool crs_is_geographic(Crs crs)
{
    return crs.handle && OSRIsGeographic(crs.handle);
}

bool crs_is_metric(Crs crs)
{
    return crs.handle && OSRIsProjected(crs.handle) && OSRGetLinearUnits(crs.handle, NULL) == 1;
}

bool crs_lists_northing_first(Crs crs)
{
    OGRAxisOrientation orientation = OAO_Other;
    return crs.handle && OSRGetAxis(crs.handle, NULL, 0, &orientation) && orientation == OAO_North;
}

static void destroy_transform(void *handle)
{
    OCTDestroyCoordinateTransformation(handle);
}

bool transform_open(Context *context, Crs from, Crs to, Transform *transform)
{
    *transform = (Transform){0};
    if (!from.handle || !to.handle || crs_same(from, to))
        return true;
    void *handle = OCTNewCoordinateTransformation(from.handle, to.handle);
    if (!handle)
        return FAIL(context, "PROJ cannot transform %s to %s (%s); check --crs", from.name, to.name,
                    host_reason());
    transform->handle = pool_own(&context->pool, handle, destroy_transform);
    return transform->handle || FAIL_MEMORY(context);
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

bool transform_to_degrees(Context *context, Crs from, Transform *transform)
{
    Crs degrees;
    return crs_from_epsg(context, 4326, &degrees) &&
           transform_open(context, from, degrees, transform);
}

void transform_points(Transform transform, Vec *first, size_t stride, size_t count)
{
    double east[BATCH], north[BATCH];
    int succeeded[BATCH];
    for (size_t done = 0; transform.handle && done < count; done += BATCH) {
        size_t size = count - done < BATCH ? count - done : BATCH;
        char *base = (char *)first + done * stride;
        for (size_t i = 0; i < size; i++) {
            east[i] = ((Vec *)(base + i * stride))->east;
            north[i] = ((Vec *)(base + i * stride))->north;
            succeeded[i] = 0;
        }
        (void)OCTTransformEx(transform.handle, (int)size, east, north, NULL, succeeded);
        for (size_t i = 0; i < size; i++)
            *(Vec *)(base + i * stride) = succeeded[i] && isfinite(east[i] + north[i])
                                              ? (Vec){east[i], north[i]}
                                              : (Vec){NAN, NAN};
    }
}

Vec transform_point(Transform transform, Vec point)
{
    transform_points(transform, &point, sizeof point, 1);
    return point;
}

/* The true displacement, in metres east and north, for one metre of grid along `direction`. */
static Vec true_step(Transform to_degrees, Vec point, Vec direction)
{
    const double major = 6378137, eccentricity_squared = 0.00669437999014;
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

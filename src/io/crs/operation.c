#include "io/crs/operation.h"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <proj.h>

#define METRES_PER_DEGREE 111.2e3 /* of a great circle */

void *crs_for_proj(Context *context, Crs crs, bool with_shift)
{
    JobSite *site = site_of(context);
    char *wkt = NULL;
    if (!site)
        return NULL;
    (void)OSRExportToWktEx(crs.handle, &wkt, (const char *[]){"FORMAT=WKT2_2018", NULL});
    PJ *object = wkt ? own_proj(context, proj_create(site->proj, wkt)) : NULL;
    CPLFree(wkt);
    if (object && crs.has_own_shift && !with_shift)
        object = own_proj(context, proj_get_source_crs(site->proj, object));
    if (!object)
        (void)FAIL(context, "PROJ cannot use the CRS %s; name it by its EPSG code", crs.name);
    return object;
}

CrsOperation operation_between(void *handle, Crs from, Crs to)
{
    return (CrsOperation){.handle = handle,
                          .swaps = {crs_lists_northing_first(from), crs_lists_northing_first(to)}};
}

CrsOperation operation_inverse(CrsOperation operation)
{
    operation.inverse = !operation.inverse;
    return operation;
}

static bool convert(Context *context, Crs from, const PJ *target, CrsOperation *operation)
{
    const PJ *source = crs_for_proj(context, from, false);
    TRY(source);
    PJ_CONTEXT *proj = context->site->proj;
    operation->handle =
        target ? own_proj(context, proj_create_crs_to_crs_from_pj(proj, source, target, NULL, NULL))
               : NULL;
    return operation->handle ||
           FAIL(context, "PROJ cannot compute the projection of %s; check --crs", from.name);
}

bool open_conversion(Context *context, Crs from, Crs to, CrsOperation *operation)
{
    *operation = operation_between(NULL, from, to);
    if (crs_same(from, to))
        return true;
    const PJ *target = crs_for_proj(context, to, false);
    return target && convert(context, from, target, operation);
}

bool open_unprojection(Context *context, Crs from, CrsOperation *operation)
{
    JobSite *site = site_of(context);
    TRY(site);
    /* Towards a bare ellipsoid PROJ knows no shift, and keeps latitude and longitude. */
    const char *degrees =
        format_new(&context->pool, "+proj=longlat +a=%.4f +b=%.4f +type=crs",
                   OSRGetSemiMajor(from.handle, NULL), OSRGetSemiMinor(from.handle, NULL));
    *operation = (CrsOperation){.swaps = {crs_lists_northing_first(from), false}};
    return convert(context, from, own_proj(context, proj_create(site->proj, degrees)), operation);
}

void operation_apply(CrsOperation operation, double epoch, Vec *first, size_t stride, size_t count)
{
    int in = operation.inverse, out = !operation.inverse;
    for (size_t i = 0; operation.handle && i < count; i++) {
        Vec *point = (Vec *)((char *)first + i * stride);
        Vec at = vec_scale(operation.swaps[in] ? vec_swapped(*point) : *point,
                           operation.in_radians[in] ? DEGREE : 1);
        if (!isfinite(at.east + at.north)) {
            *point = (Vec){NAN, NAN};
            continue;
        }
        PJ_COORD result =
            proj_trans(operation.handle, operation.inverse ? PJ_INV : PJ_FWD,
                       proj_coord(at.east, at.north, 0, epoch > 0 ? epoch : HUGE_VAL));
        at = vec_scale((Vec){result.xy.x, result.xy.y}, operation.in_radians[out] ? 1 / DEGREE : 1);
        *point = operation.swaps[out] ? vec_swapped(at) : at;
        if (!isfinite(at.east + at.north)) {
            *point = (Vec){NAN, NAN};
            proj_errno_reset(operation.handle);
        }
    }
}

Vec operation_at(CrsOperation operation, double epoch, Vec point)
{
    operation_apply(operation, epoch, &point, sizeof point, 1);
    return point;
}

double distance_in_degrees(Vec a, Vec b)
{
    double east = wrap_angle((a.east - b.east) * DEGREE) / DEGREE * cos(a.north * DEGREE);
    return METRES_PER_DEGREE * hypot(east, a.north - b.north);
}

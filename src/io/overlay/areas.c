#include "io/overlay/areas.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

typedef struct {
    GEOSContextHandle_t geos;
    Area *area;
} Owned;

static void keep_reason(const char *message, void *data)
{
    Overlay *overlay = data;
    format_into(overlay->reason, sizeof overlay->reason, "%s", message);
}

static void finish(void *geos)
{
    GEOS_finish_r(geos);
}

bool overlay_open(Context *context, Overlay **result)
{
    Overlay *overlay = *result = POOL_NEW(&context->pool, Overlay, 1);
    if (!overlay || !(overlay->geos = pool_own(&context->pool, GEOS_init_r(), finish)))
        return FAIL_MEMORY(context);
    overlay->context = context;
    overlay->scope = &context->pool;
    GEOSContext_setErrorMessageHandler_r(overlay->geos, keep_reason, overlay);
    return true;
}

static void destroy(void *handle)
{
    const Owned *owned = handle;
    GEOSGeom_destroy_r(owned->geos, owned->area);
}

/* Takes over a geometry that GEOS has made. */
static Area *area_own(Overlay *overlay, Area *area)
{
    if (!area) {
        (void)FAIL(overlay->context, "GEOS cannot compute with a polygon (%s); correct it",
                   overlay->reason);
        return NULL;
    }
    Owned *owned = POOL_NEW(overlay->scope, Owned, 1);
    if (owned)
        *owned = (Owned){overlay->geos, area};
    else
        GEOSGeom_destroy_r(overlay->geos, area);
    return pool_own(overlay->scope, owned, destroy) || FAIL_MEMORY(overlay->context) ? area : NULL;
}

Area *area_from_wkb(Overlay *overlay, const unsigned char *wkb, size_t size)
{
    return area_own(overlay, GEOSGeomFromWKB_buf_r(overlay->geos, wkb, size));
}

Area *area_from_ring(Overlay *overlay, const Vec *points, size_t count)
{
    GEOSContextHandle_t geos = overlay->geos;
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(geos, (unsigned)count, 2);
    for (unsigned i = 0; i < count && sequence; i++)
        GEOSCoordSeq_setXY_r(geos, sequence, i, points[i].east, points[i].north);
    Area *ring = sequence ? GEOSGeom_createLinearRing_r(geos, sequence) : NULL;
    return area_own(overlay, ring ? GEOSGeom_createPolygon_r(geos, ring, NULL, 0) : NULL);
}

typedef LIST(Area *) Parts;

/* NOLINTNEXTLINE(misc-no-recursion): an overlay's collections are two deep at most. */
static bool add_polygons(Overlay *overlay, const Area *area, Parts *parts)
{
    int type = GEOSGeomTypeId_r(overlay->geos, area);
    if (type == GEOS_POLYGON && !GEOSisEmpty_r(overlay->geos, area))
        return LIST_PUSH(overlay->scope, *parts, (Area *)area) || FAIL_MEMORY(overlay->context);
    for (int i = 0; type >= GEOS_MULTIPOLYGON && i < GEOSGetNumGeometries_r(overlay->geos, area);
         i++)
        TRY(add_polygons(overlay, GEOSGetGeometryN_r(overlay->geos, area, i), parts));
    return true;
}

static Area *collect(Overlay *overlay, Area *const *areas, size_t count)
{
    Parts parts = {0};
    for (size_t i = 0; i < count; i++)
        if (!areas[i] || !add_polygons(overlay, areas[i], &parts))
            return NULL;
    for (size_t i = 0; i < parts.count; i++)
        parts.items[i] = GEOSGeom_clone_r(overlay->geos, parts.items[i]);
    return area_own(overlay, GEOSGeom_createCollection_r(overlay->geos, GEOS_MULTIPOLYGON,
                                                         parts.items, (unsigned)parts.count));
}

/* Where boundaries touch, an overlay also yields lines and points. */
static Area *own_polygons(Overlay *overlay, Area *area)
{
    if (!area_own(overlay, area))
        return NULL;
    int type = GEOSGeomTypeId_r(overlay->geos, area);
    return type == GEOS_POLYGON || type == GEOS_MULTIPOLYGON ? area : collect(overlay, &area, 1);
}

Area *area_repaired(Overlay *overlay, Area *area)
{
    if (!area || GEOSisValid_r(overlay->geos, area) == 1)
        return area;
    GEOSMakeValidParams *parameters = GEOSMakeValidParams_create_r(overlay->geos);
    /* This method keeps land that two parts overlap on; the default one would drop it. */
    GEOSMakeValidParams_setMethod_r(overlay->geos, parameters, GEOS_MAKE_VALID_STRUCTURE);
    Area *valid = GEOSMakeValidWithParams_r(overlay->geos, area, parameters);
    GEOSMakeValidParams_destroy_r(overlay->geos, parameters);
    return own_polygons(overlay, valid);
}

Area *area_union(Overlay *overlay, Area *const *areas, size_t count)
{
    Area *all = count == 1 ? areas[0] : collect(overlay, areas, count);
    return !all || count <= 1 ? all : own_polygons(overlay, GEOSUnaryUnion_r(overlay->geos, all));
}

Area *area_intersection(Overlay *overlay, const Area *a, const Area *b)
{
    return a && b ? own_polygons(overlay, GEOSIntersection_r(overlay->geos, a, b)) : NULL;
}

Area *area_difference(Overlay *overlay, const Area *a, const Area *b)
{
    return a && b ? own_polygons(overlay, GEOSDifference_r(overlay->geos, a, b)) : NULL;
}

double area_size(const Overlay *overlay, const Area *area)
{
    double size = 0;
    return area && GEOSArea_r(overlay->geos, area, &size) ? size : 0;
}

bool area_wkb(Overlay *overlay, const Area *area, Text *wkb)
{
    size_t size = 0;
    unsigned char *bytes = GEOSGeomToWKB_buf_r(overlay->geos, area, &size);
    *wkb = (Text){.pool = overlay->scope};
    if (bytes)
        text_add_bytes(wkb, (const char *)bytes, size);
    GEOSFree_r(overlay->geos, bytes);
    return (bytes && !overlay->scope->failed) || FAIL_MEMORY(overlay->context);
}

bool area_outline(Overlay *overlay, const Area *area, double step, Outline *outline)
{
    GEOSContextHandle_t geos = overlay->geos;
    Parts parts = {0};
    TRY(add_polygons(overlay, area, &parts));
    for (size_t i = 0; i < parts.count; i++) {
        const GEOSCoordSequence *ring =
            GEOSGeom_getCoordSeq_r(geos, GEOSGetExteriorRing_r(geos, parts.items[i]));
        unsigned count = 0;
        Vec last = {0, 0}, at = {0, 0};
        GEOSCoordSeq_getSize_r(geos, ring, &count);
        for (unsigned j = 0; j < count; j++, last = at) {
            GEOSCoordSeq_getXY_r(geos, ring, j, &at.east, &at.north);
            for (int k = 0, steps = j ? (int)ceil(vec_distance(last, at) / step) : 0; k < steps;
                 k++)
                (void)LIST_PUSH(overlay->scope, *outline,
                                vec_step(last, vec_sub(at, last), (double)k / steps));
        }
    }
    return !overlay->scope->failed || FAIL_MEMORY(overlay->context);
}

#include "io/crs/layer_crs.h"

#include "io/crs/area.h"

#include <cpl_conv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

Vec first_position(void *layer)
{
    Vec position = {NAN, NAN};
    OGRFeatureH feature = NULL;
    while (isnan(position.east) && (feature = OGR_L_GetNextFeature(layer))) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        OGREnvelope box;
        if (geometry && !OGR_G_IsEmpty(geometry)) {
            OGR_G_GetEnvelope(geometry, &box);
            position = (Vec){box.MinX, box.MinY};
        }
        OGR_F_Destroy(feature);
    }
    OGR_L_ResetReading(layer);
    return position;
}

bool crs_through_mapinfo(Context *context, Crs crs, Crs *stored)
{
    char *text = NULL;
    OGRSpatialReferenceH handle = OSRNewSpatialReference(NULL);
    bool is_stored = crs.handle && OSRExportToMICoordSys(crs.handle, &text) == OGRERR_NONE &&
                     text && OSRImportFromMICoordSys(handle, text) == OGRERR_NONE;
    bool done = crs_from_handle(context, is_stored ? handle : NULL, stored);
    CPLFree(text);
    OSRRelease(handle);
    return done;
}

/* Unstated if the column holds something else. */
static bool read_column(Context *context, OGRLayerH layer, Crs *crs)
{
    int column = OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), "crs");
    *crs = (Crs){0};
    if (column < 0)
        return true;
    OGRFeatureH first = OGR_L_GetNextFeature(layer);
    bool is_crs = first && crs_from_file_text(context, OGR_F_GetFieldAsString(first, column), crs);
    OGR_F_Destroy(first);
    OGR_L_ResetReading(layer);
    TRY(context->status <= TA_ERROR_INPUT);
    forget_failure(context);
    *crs = is_crs ? *crs : (Crs){0};
    return true;
}

bool find_layer_crs(Context *context, const char *driver, void *layer, Crs *crs)
{
    Crs named = {0}, stored = {0};
    TRY(crs_from_handle(context, OGR_L_GetSpatialRef(layer), crs));
    bool is_mapinfo = same_name(driver, "MapInfo File"),
         is_by_default = same_name(driver, "GeoJSON") && crs_is_geographic(*crs);
    if (crs->handle && !is_mapinfo && !is_by_default)
        return true;
    TRY(read_column(context, layer, &named));
    TRY(!is_mapinfo || crs_through_mapinfo(context, named, &stored));
    if (crs_is_stated(named) &&
        (!crs->handle ||
         (is_mapinfo ? crs_same(stored, *crs) : !can_be_degrees(first_position(layer)))))
        *crs = named;
    return true;
}

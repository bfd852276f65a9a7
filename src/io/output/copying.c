#include "io/output/copying.h"

#include "base/layer.h"

#include <gdal.h>
#include <ogr_api.h>

#define ROWS_PER_CHECK 2048 /* for a cancellation; a few milliseconds */

bool try_copy_layer(Context *context, void *layer, void *dataset, const char *const *options)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    OGRLayerH copy =
        GDALDatasetCreateLayer(dataset, OGR_L_GetName(layer), OGR_L_GetSpatialRef(layer),
                               OGR_L_GetGeomType(layer), (char **)options);
    int count = OGR_FD_GetFieldCount(fields), places[MAX_FIELDS + 1];
    bool done = copy && count <= (int)COUNT_OF(places);
    for (int i = 0; done && i < count; i++) {
        places[i] = i;
        done = OGR_L_CreateField(copy, OGR_FD_GetFieldDefn(fields, i), TRUE) == OGRERR_NONE;
    }
    OGRFeatureH row = done ? OGR_F_Create(OGR_L_GetLayerDefn(copy)) : NULL, original = NULL;
    done = row != NULL;
    OGR_L_ResetReading(layer);
    for (size_t rows = 1; done && (original = OGR_L_GetNextFeature(layer)); rows++) {
        done = OGR_F_SetFromWithMap(row, original, TRUE, places) == OGRERR_NONE &&
               OGR_L_CreateFeature(copy, row) == OGRERR_NONE &&
               (rows % ROWS_PER_CHECK != 0 || keep_going(context, 1));
        OGR_F_Destroy(original);
    }
    OGR_F_Destroy(row);
    return done;
}

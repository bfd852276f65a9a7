/* An OGR layer as a table. */
#include "io/table/table.h"

#include "io/crs/layer_crs.h"
#include "io/crs/layer_order.h"

#include <cpl_error.h>
#include <gdal.h>
#include <ogr_api.h>

typedef struct {
    OGRFeatureH feature;
    double count, read;
    bool swaps_axes;
} LayerTable;

/* 0 for points, 1 for lines, 2 for polygons, -1 if it is mixed or has no geometry. */
static int layer_dimension(OGRLayerH layer)
{
    switch (wkbFlatten(OGR_GT_GetCollection(OGR_GT_GetLinear(OGR_L_GetGeomType(layer))))) {
    case wkbMultiPoint:
        return 0;
    case wkbMultiLineString:
        return 1;
    case wkbMultiPolygon:
        return 2;
    default:
        break;
    }
    OGRwkbGeometryType type = wkbFlatten(OGR_GT_GetLinear(OGR_L_GetGeomType(layer)));
    return type == wkbMultiPoint        ? 0
           : type == wkbMultiLineString ? 1
           : type == wkbMultiPolygon    ? 2
                                        : -1;
}

static bool has_features(OGRLayerH layer)
{
    OGRFeatureH first = OGR_L_GetNextFeature(layer);
    OGR_F_Destroy(first);
    OGR_L_ResetReading(layer);
    return first != NULL;
}

static OGRLayerH preferred_layer(GDALDatasetH dataset, const char *names)
{
    char name[128];
    while (next_item(&names, ',', name, sizeof name)) {
        OGRLayerH layer = GDALDatasetGetLayerByName(dataset, name);
        if (layer && has_features(layer))
            return layer;
    }
    return NULL;
}

static OGRLayerH choose_layer(Table *table, GDALDatasetH dataset, Source source,
                              const TableRequest *request)
{
    int count = GDALDatasetGetLayerCount(dataset), filled = 0, suitable = 0;
    OGRLayerH chosen = source.layer ? GDALDatasetGetLayerByName(dataset, source.layer)
                       : count == 1 ? GDALDatasetGetLayer(dataset, 0)
                                    : preferred_layer(dataset, request->layers);
    /* A GIS that is given the bare file shows its first layer. */
    OGRLayerH first = count > 1 && !source.layer ? GDALDatasetGetLayer(dataset, 0) : chosen;
    if (chosen && chosen != first && layer_dimension(first) == layer_dimension(chosen) &&
        has_features(first))
        note(table->context, "Read the layer \"%s\".", OGR_L_GetName(chosen));
    if (chosen)
        return chosen;
    Text names = {.pool = table->pool};
    for (int i = 0; i < count; i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (same_name(OGR_L_GetName(layer), "layer_styles") || !has_features(layer))
            continue;
        text_add_item(&names, OGR_L_GetName(layer));
        bool suits = layer_dimension(layer) == request->dimension;
        chosen = suits || !chosen ? layer : chosen;
        suitable += suits;
        filled++;
    }
    if (source.layer)
        (void)FAIL(table->context, "there is no layer \"%s\". The layers are: %s", source.layer,
                   text_string(&names));
    else if (filled == 0)
        (void)FAIL(table->context, "it holds no features; export it again");
    else if (filled > 1 && suitable != 1)
        (void)FAIL(table->context,
                   "it has several layers (%s); name one as \"FILE|layername=NAME\"",
                   text_string(&names));
    else if (filled > 1)
        note(table->context, "Read the layer \"%s\".", OGR_L_GetName(chosen));
    return table->context->status == TA_OK ? chosen : NULL;
}

static void drop_feature(void *state)
{
    LayerTable *layer = state;
    OGR_F_Destroy(layer->feature);
    layer->feature = NULL;
}

static bool advance(Table *table)
{
    LayerTable *layer = table->state;
    drop_feature(layer);
    CPLErrorReset();
    table->feature = layer->feature = OGR_L_GetNextFeature(table->layer);
    table->geometry = table->feature ? OGR_F_GetGeometryRef(table->feature) : NULL;
    if (CPLGetLastErrorType() >= CE_Failure)
        return FAIL(table->context, "it is damaged after feature %zu (%s); export it again",
                    table->row, host_reason());
    if (!table->feature)
        return false;
    if (table->geometry && layer->swaps_axes)
        OGR_G_SwapXY(table->geometry);
    GIntBig id = OGR_F_GetFID(table->feature);
    table->row = id >= 0 ? (size_t)id : table->row + 1;
    table->fraction = ++layer->read / layer->count;
    return true;
}

bool layer_table_open(Table *table, Source source, const TableRequest *request)
{
    /* Arcs of a drawing arrive as chords, by default of 4 degrees. */
    host_set_option(table->pool, "OGR_ARC_STEPSIZE", "0.1");
    GDALDatasetH dataset = open_dataset(table->context, table->pool, source.path, NULL);
    TRY(dataset);
    TRY(table->layer = choose_layer(table, dataset, source, request));
    LayerTable *layer = pool_own(table->pool, POOL_NEW(table->pool, LayerTable, 1), drop_feature);
    if (!layer)
        return FAIL_MEMORY(table->context);
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(table->layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(definition); i++)
        if (!LIST_PUSH(table->pool, table->names,
                       OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i))))
            return FAIL_MEMORY(table->context);
    bool counted = OGR_L_TestCapability(table->layer, OLCFastFeatureCount);
    layer->count =
        counted ? greater((double)OGR_L_GetFeatureCount(table->layer, FALSE), 1) : INFINITY;
    table->has_header = true;
    table->has_geometry = OGR_L_GetGeomType(table->layer) != wkbNone;
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    table->is_drawing = word_in("DXF,CAD,DGN", driver);
    table->row_word = "feature";
    table->state = layer;
    table->advance = advance;
    return find_layer_crs(table->context, driver, table->layer, &table->crs) &&
           find_layer_order(table->context, source, driver, table->layer, table->crs,
                            &layer->swaps_axes);
}

#include "io/output/styles.h"

#include "base/context.h"
#include "base/resources.h"

#include <gdal.h>
#include <ogr_api.h>

/* The columns that QGIS itself creates, all text but for useAsDefault. */
static const char *const COLUMNS[] = {
    "f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column",
    "styleName",       "styleQML",       "styleSLD",     "useAsDefault",
    "description",     "owner",          "ui",           "update_time"};
enum { DEFAULT_COLUMN = 7, TIME_COLUMN = 11 };

static OGRLayerH create_table(GDALDatasetH dataset)
{
    OGRLayerH table = GDALDatasetCreateLayer(dataset, "layer_styles", NULL, wkbNone, NULL);
    for (size_t i = 0; table && i < COUNT_OF(COLUMNS); i++) {
        OGRFieldDefnH field = OGR_Fld_Create(COLUMNS[i], i == DEFAULT_COLUMN ? OFTInteger
                                                         : i == TIME_COLUMN  ? OFTDateTime
                                                                             : OFTString);
        if (i == DEFAULT_COLUMN)
            OGR_Fld_SetSubType(field, OFSTBoolean);
        table = OGR_L_CreateField(table, field, TRUE) == OGRERR_NONE ? table : NULL;
        OGR_Fld_Destroy(field);
    }
    return table;
}

static bool has_default_style(OGRLayerH table, const char *layer)
{
    char condition[128];
    format_into(condition, sizeof condition, "f_table_name = '%s' AND useAsDefault = 1", layer);
    bool found = OGR_L_SetAttributeFilter(table, condition) == OGRERR_NONE &&
                 OGR_L_GetFeatureCount(table, TRUE) > 0;
    (void)OGR_L_SetAttributeFilter(table, NULL);
    return found;
}

bool try_store_styles(void *dataset, const Layer *const *layers, size_t count)
{
    OGRLayerH table = GDALDatasetGetLayerByName(dataset, "layer_styles");
    for (size_t i = 0; i < count; i++) {
        const char *style = find_resource(layers[i]->name, "qml");
        if (!style)
            continue;
        if (!table)
            table = create_table(dataset);
        if (!table)
            return false;
        const char *is_default = has_default_style(table, layers[i]->name) ? "0" : "1";
        const char *values[] = {"",    "", layers[i]->name, "geom",     layers[i]->name,
                                style, "", is_default,      STYLE_MARK, ""};
        OGRFeatureH row = OGR_F_Create(OGR_L_GetLayerDefn(table));
        if (!row)
            return false;
        for (size_t j = 0; j < COUNT_OF(values); j++)
            OGR_F_SetFieldString(row, OGR_F_GetFieldIndex(row, COLUMNS[j]), values[j]);
        bool stored = OGR_L_CreateFeature(table, row) == OGRERR_NONE;
        OGR_F_Destroy(row);
        if (!stored)
            return false;
    }
    /* Otherwise GDAL stores the table's count and date later, even after a failed commit. */
    return !table || OGR_L_SyncToDisk(table) == OGRERR_NONE;
}

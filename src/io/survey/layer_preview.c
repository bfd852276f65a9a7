#include "io/survey/layer_preview.h"

#include <ogr_api.h>

#define PREVIEW_FEATURES 200 /* as many as of a text table */

static void add_row(Table *table, OGRFeatureH feature, TextStore *store)
{
    Cells row = {0};
    for (int i = 0; i < (int)table->names.count; i++)
        (void)LIST_PUSH(table->pool, row, text_keep(store, OGR_F_GetFieldAsString(feature, i)));
    (void)LIST_PUSH(table->pool, table->preview, row);
}

bool preview_layer(Table *table)
{
    if (!table->layer || table->is_drawing || table->names.count == 0)
        return true;
    TextStore store = {.pool = table->pool};
    for (int i = 0; i < PREVIEW_FEATURES && !table->is_previewed_whole; i++) {
        OGRFeatureH feature = OGR_L_GetNextFeature(table->layer);
        table->is_previewed_whole = !feature;
        if (feature)
            add_row(table, feature, &store);
        OGR_F_Destroy(feature);
    }
    OGR_L_ResetReading(table->layer);
    return !table->pool->failed || FAIL_MEMORY(table->context);
}

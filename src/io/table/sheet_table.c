/* A spreadsheet, retold as text so that titles and headers are found in the same way. */
#include "io/table/table.h"

#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

static void add_row(Text *text, OGRFeatureH feature)
{
    int count = OGR_F_GetFieldCount(feature);
    for (int i = 0; i < count; i++) {
        const char *cell = OGR_F_GetFieldAsString(feature, i);
        /* A list pasted into one column is still to be split. */
        bool quoted = count > 1 && strpbrk(cell, "\"\t");
        text_add(text, i ? "\t" : "");
        text_add(text, quoted ? "\"" : "");
        for (const char *c = cell; *c; c++) {
            text_add_bytes(text, *c == '\n' || *c == '\r' ? " " : c, 1);
            text_add(text, quoted && *c == '"' ? "\"" : "");
        }
        text_add(text, quoted ? "\"" : "");
    }
    text_add(text, "\n");
}

/* The sheet named, or one with a preferred name, or the longest. */
static OGRLayerH choose_sheet(Table *table, GDALDatasetH dataset, Source source,
                              const TableRequest *request)
{
    OGRLayerH longest = NULL;
    Text names = {.pool = table->pool};
    int filled = 0;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH sheet = GDALDatasetGetLayer(dataset, i);
        const char *name = OGR_L_GetName(sheet);
        if (source.layer ? same_name(name, source.layer) : word_in(request->layers, name))
            return sheet;
        text_add_item(&names, name);
        GIntBig rows = OGR_L_GetFeatureCount(sheet, TRUE);
        filled += rows > 0;
        if (rows > 0 && (!longest || rows > OGR_L_GetFeatureCount(longest, TRUE)))
            longest = sheet;
    }
    if (source.layer)
        (void)FAIL(table->context, "there is no sheet \"%s\". The sheets are: %s", source.layer,
                   text_string(&names));
    else if (!longest)
        (void)FAIL(table->context, "every sheet is empty; save the file again");
    else if (filled > 1)
        warn(table->context,
             "%s has several sheets (%s); read the longest, \"%s\". Name another as "
             "\"FILE|layername=SHEET\"",
             source.path, text_string(&names), OGR_L_GetName(longest));
    return source.layer ? NULL : longest;
}

bool sheet_table_open(Table *table, Source source, const TableRequest *request)
{
    static const char *const OPTIONS[][2] = {
        {"OGR_XLSX_HEADERS", "DISABLE"}, {"OGR_XLSX_FIELD_TYPES", "STRING"},
        {"OGR_ODS_HEADERS", "DISABLE"},  {"OGR_ODS_FIELD_TYPES", "STRING"},
        {"OGR_XLS_HEADERS", "DISABLE"},  {"OGR_XLS_FIELD_TYPES", "STRING"}};
    Pool scratch = {.owner = table->pool};
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++)
        host_set_option(&scratch, OPTIONS[i][0], OPTIONS[i][1]);
    GDALDatasetH dataset = open_dataset(table->context, &scratch, source.path, NULL);
    OGRLayerH sheet = dataset ? choose_sheet(table, dataset, source, request) : NULL;
    Text text = {.pool = table->pool};
    GIntBig row = 1;
    for (OGRFeatureH feature = NULL; sheet && (feature = OGR_L_GetNextFeature(sheet)); row++) {
        for (; row < OGR_F_GetFID(feature); row++)
            text_add(&text, "\n");
        add_row(&text, feature);
        OGR_F_Destroy(feature);
    }
    pool_free(&scratch);
    if (table->pool->failed)
        return FAIL_MEMORY(table->context);
    table->row_word = "row";
    return sheet && text_table_from(table, text, request);
}

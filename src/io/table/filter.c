/* --where. Rows of text pass one at a time through a layer in memory, so that a condition means
 * the same for every kind of file. */
#include "base/number.h"
#include "io/table/table.h"

#include <gdal.h>
#include <ogr_api.h>

typedef struct {
    bool (*advance)(Table *table);
    void *state;
    OGRLayerH layer;
    OGRFeatureH row;
} RowFilter;

static bool is_numeric_column(const Table *table, size_t column)
{
    double value = 0;
    size_t numbers = 0;
    for (size_t i = 0; i < table->preview.count; i++) {
        Cells row = table->preview.items[i];
        if (column >= row.count || !*row.items[column])
            continue;
        if (!parse_number(row.items[column], &value))
            return false;
        numbers++;
    }
    return numbers > 0;
}

static bool passes(const Table *table, const RowFilter *filter)
{
    for (int i = 0; i < (int)table->names.count; i++) {
        const char *text = table_text(table, i);
        bool numeric = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(filter->row, i)) == OFTReal;
        double value = 0;
        if (numeric && parse_number(text, &value))
            OGR_F_SetFieldDouble(filter->row, i, value);
        else if (!numeric && *text)
            OGR_F_SetFieldString(filter->row, i, text);
        else
            OGR_F_SetFieldNull(filter->row, i);
    }
    OGR_F_SetFID(filter->row, 0);
    TRY(OGR_L_SetFeature(filter->layer, filter->row) == OGRERR_NONE);
    return OGR_L_GetFeatureCount(filter->layer, TRUE) > 0;
}

static bool advance(Table *table)
{
    RowFilter *filter = table->state;
    table->state = filter->state;
    bool found = false;
    while (!found && filter->advance(table))
        found = passes(table, filter);
    table->state = filter;
    return found;
}

static void destroy_feature(void *feature)
{
    OGR_F_Destroy(feature);
}

static OGRLayerH divert_rows(Table *table)
{
    RowFilter *filter = POOL_NEW(table->pool, RowFilter, 1);
    GDALDatasetH dataset = own_dataset(
        table->pool, GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL));
    OGRLayerH layer =
        filter && dataset ? GDALDatasetCreateLayer(dataset, "rows", NULL, wkbNone, NULL) : NULL;
    if (!layer)
        return NULL;
    for (size_t i = 0; i < table->names.count; i++) {
        const char *name = *table->names.items[i] ? table->names.items[i]
                                                  : format_new(table->pool, "field_%zu", i + 1);
        OGRFieldDefnH field =
            OGR_Fld_Create(name, is_numeric_column(table, i) ? OFTReal : OFTString);
        (void)OGR_L_CreateField(layer, field, TRUE);
        OGR_Fld_Destroy(field);
    }
    *filter = (RowFilter){
        table->advance, table->state, layer,
        pool_own(table->pool, OGR_F_Create(OGR_L_GetLayerDefn(layer)), destroy_feature)};
    table->advance = advance;
    table->state = filter;
    return filter->row ? layer : NULL;
}

bool filter_table(Table *table, const char *where)
{
    OGRLayerH layer = table->layer ? table->layer : divert_rows(table);
    if (!layer)
        return FAIL_MEMORY(table->context);
    CPLErrorReset();
    if (OGR_L_SetAttributeFilter(layer, where) == OGRERR_NONE && CPLGetLastErrorType() < CE_Failure)
        return true;
    return FAIL_USAGE(table->context,
                      "--where \"%s\" is not a valid condition (%s). Write it as in SQL, such as "
                      "\"code = 'axis'\". The columns are: %s",
                      where, host_reason(),
                      table->has_header ? table_headings(table) : "field_1, field_2, ...");
}

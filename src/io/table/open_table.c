#include "io/table/open_table.h"

#include <cpl_vsi.h>
#include <gdal.h>

/* GDAL's CSV driver is slower, and knows neither title lines nor decimal commas. */
static bool is_plain_text(const char *path, const char *start)
{
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0 || VSI_ISDIR(status.st_mode))
        return false;
    if (has_extension(path, "csv,tsv,txt,xyz,asc,pts,lst"))
        return true;
    GDALDriverH driver = GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, NULL, NULL);
    return *start != '<' && (!driver || same_name(GDALGetDriverShortName(driver), "CSV"));
}

bool table_open(Context *context, Pool *pool, Source source, const TableRequest *request,
                Table *table)
{
    *table = (Table){context, pool, .row_word = "line"};
    TRY(check_readable(context, source.path));
    char start[4096];
    peek_file(source.path, start, sizeof start);
    if (has_extension(source.path, "xlsx,xlsm,ods,xls"))
        TRY(sheet_table_open(table, source, request));
    else if (is_receiver_log(start))
        TRY(receiver_table_open(table, source.path));
    else if (is_plain_text(source.path, start))
        TRY(text_table_open(table, source.path, request));
    else
        TRY(layer_table_open(table, source, request));
    if (request->where)
        TRY(filter_table(table, request->where));
    return !pool->failed || FAIL_MEMORY(context);
}

#include "io/table/open_table.h"

#include "io/table/instruments/instruments.h"

#include <cpl_vsi.h>
#include <gdal.h>

/* Reaches past a receiver's raw observations to its first NMEA sentence. */
#define PEEK_BYTES 65536

/* GDAL's CSV driver is slower, and knows neither title lines nor decimal commas. GPSBabel, which
 * claims NMEA where it is installed, would drop the accuracies. */
static bool is_for_gdal(const char *path, const char *start)
{
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0 || VSI_ISDIR(status.st_mode))
        return true;
    if (has_extension(path, "csv,tsv,txt,xyz,asc,pts,lst,nmea,ubx,pos,llh,gsi,landxml"))
        return false;
    GDALDriverH driver = GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, NULL, NULL);
    return driver ? !word_in("CSV,GPSBabel", GDALGetDriverShortName(driver))
                  : *start == '<' && !has_nmea_positions(start);
}

static bool open_by_kind(Table *table, Source source, const TableRequest *request)
{
    const char *path = source.path;
    if (has_extension(path, "xlsx,xlsm,ods,xls"))
        return sheet_table_open(table, source, request);
    char *start = POOL_NEW(table->pool, char, PEEK_BYTES);
    if (!start)
        return FAIL_MEMORY(table->context);
    peek_file(path, start, PEEK_BYTES);
    if (is_landxml(start))
        return cgpoint_table_open(table, path);
    if (is_for_gdal(path, start))
        return layer_table_open(table, source, request);
    if (has_nmea_positions(start) || has_extension(path, "ubx,rtcm,rtcm3,sbf"))
        return nmea_table_open(table, path);
    if (is_gsi(start))
        return gsi_table_open(table, path);
    if (is_solution_file(table->context, path))
        return solution_table_open(table, path);
    return table->context->status == TA_OK && text_table_open(table, path, request);
}

bool table_open(Context *context, Pool *pool, Source source, const TableRequest *request,
                Table *table)
{
    *table = (Table){context, pool, .row_word = "line"};
    TRY(check_readable(context, source.path) && open_by_kind(table, source, request));
    if (request->where)
        TRY(filter_table(table, request->where));
    return !pool->failed || FAIL_MEMORY(context);
}

#include "io/output/formats.h"

#include "io/crs/layer_crs.h"
#include "io/output/staging.h"

#include <gdal.h>
#include <string.h>

/* Those that the tests write and read back. */
#define CHECKED_FORMATS                                                                            \
    "GPKG,SQLite,FlatGeobuf,OpenFileGDB,CSV,XLSX,ODS,GML,GeoJSON,GeoJSONSeq,KML,LIBKML,GPX,DXF,"   \
    "ESRI Shapefile,MapInfo File"

bool is_format(const Format *format, const char *names)
{
    return word_in(names, format->name);
}

static bool has_capability(GDALDriverH driver, const char *capability)
{
    return GDALGetMetadataItem(driver, capability, NULL) != NULL;
}

static bool writes_vectors(GDALDriverH driver)
{
    return has_capability(driver, GDAL_DCAP_VECTOR) && has_capability(driver, GDAL_DCAP_CREATE);
}

static GDALDriverH driver_for(const char *path)
{
    static const char *const PREFERRED[][2] = {
        {"gpkg", "GPKG"}, {"csv,tsv", "CSV"}, {"json,geojson", "GeoJSON"}, {"gml", "GML"}};
    for (size_t i = 0; i < COUNT_OF(PREFERRED); i++)
        if (has_extension(path, PREFERRED[i][0]))
            return GDALGetDriverByName(PREFERRED[i][1]);
    const char *dot = strrchr(file_name_of(path), '.');
    for (int i = 0; dot && i < GDALGetDriverCount(); i++) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *extensions = GDALGetMetadataItem(driver, GDAL_DMD_EXTENSIONS, NULL);
        char extension[32];
        while (writes_vectors(driver) && next_item(&extensions, ' ', extension, sizeof extension))
            if (same_name(extension, dot + 1))
                return driver;
    }
    return NULL;
}

static Format format_of(GDALDriverH driver, const char *target)
{
    Format format = {.driver = driver, .name = GDALGetDriverShortName(driver)};
    format.holds_many_layers =
        is_format(&format, "GPKG,SQLite,XLSX,ODS,GML,KML,LIBKML,OpenFileGDB,PGDUMP");
    format.is_sheet = is_format(&format, "XLSX,ODS");
    format.is_table = format.is_sheet || is_format(&format, "CSV");
    format.is_in_wgs84 = is_format(&format, "KML,LIBKML,GPX,GeoJSONSeq,GeoRSS");
    format.needs_disk = is_format(&format, "GPKG,SQLite,OpenFileGDB,netCDF") ||
                        !has_capability(driver, GDAL_DCAP_VIRTUALIO);
    format.lacks_nulls = is_format(&format, "MapInfo File");
    format.needs_bounds = format.lacks_nulls && !has_extension(target, "mif,mid");
    format.has_short_text = is_format(&format, "ESRI Shapefile,MapInfo File");
    format.lacks_fields = is_format(&format, "DXF,DGN");
    return format;
}

bool choose_format(Context *context, const char *target, const char *name, Format *format)
{
    GDALDriverH driver = name ? GDALGetDriverByName(name) : driver_for(target);
    if (!driver && name)
        driver = driver_for(format_new(&context->pool, ".%s", name));
    if (!driver && !name)
        return FAIL_USAGE(context,
                          "the format of %s is not clear from its extension; use .gpkg, .csv, "
                          ".shp, .geojson or .xlsx, or name it with --format",
                          target);
    if (!driver || !writes_vectors(driver))
        return FAIL_USAGE(context,
                          "--format %s is no format that GDAL can write layers in; `ogrinfo "
                          "--formats` lists those",
                          name);
    *format = format_of(driver, target);
    if (!is_format(format, CHECKED_FORMATS))
        warn(context,
             "trackaxis does not know what %s keeps of fields, digits and the CRS; check %s, and "
             "keep a GeoPackage as well",
             format->name, target);
    return true;
}

bool check_holds_crs(Context *context, const Format *format, Crs crs, bool *holds)
{
    Crs stored = crs;
    /* It has a list of datums of its own, and takes any other for WGS 84. */
    TRY(!is_format(format, "MapInfo File") || crs_through_mapinfo(context, crs, &stored));
    if (is_format(format, "GeoJSON,GML"))
        *holds = crs.epsg && !crs.has_own_shift;
    else
        *holds = format->lacks_fields ? !crs.handle : crs_same(crs, stored);
    return true;
}

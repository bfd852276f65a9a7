#include "io/output/layer_output.h"

#include "base/number.h"
#include "io/gdal_session.h"
#include "io/output/styles.h"

#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

#define MAX_INDEXED_POINTS 5000 /* a spatial index takes six times as long as the points */
#define MAX_DBASE_TEXT 254      /* bytes of a text field in dBASE and MapInfo */
#define MAX_SHEET_ROWS 1048575  /* of XLSX and ODS, less the heading */

struct LayerOutput {
    Context *context;
    Staging *staging;
    GDALDriverH driver;
    const char *format;
    GDALDatasetH dataset;
    bool in_transaction;
    bool is_sheet, has_fields;
    LIST(const Layer *) written; /* to the dataset */
    /* The layer being written. */
    const Layer *layer;
    OGRLayerH handle;
    OGRFeatureH feature;
    OGRGeometryH shape;   /* the feature's */
    const char *crs_text; /* for a format that has no other place for it */
    size_t rows;
    Text guarded;
    const char *cut_field; /* the last that was warned of */
};

static bool is_format(const LayerOutput *output, const char *formats)
{
    return word_in(formats, output->format);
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

static void abandon(void *handle)
{
    LayerOutput *output = handle;
    OGR_F_Destroy(output->feature);
    if (output->dataset)
        GDALClose(output->dataset);
    output->feature = NULL;
    output->dataset = NULL;
}

bool layer_output_open(Staging *staging, const char *format, LayerOutput **result)
{
    Context *context = staging->context;
    GDALDriverH driver = format ? GDALGetDriverByName(format) : driver_for(staging->target);
    if (!driver && format)
        driver = driver_for(format_new(&context->pool, ".%s", format));
    if (!driver && !format)
        return FAIL_USAGE(context,
                          "the format of %s is not clear from its extension; use .gpkg, .csv, "
                          ".shp, .geojson or .xlsx, or name it with --format",
                          staging->target);
    if (!driver || !writes_vectors(driver))
        return FAIL_USAGE(context,
                          "--format %s is no format that GDAL can write layers in; `ogrinfo "
                          "--formats` lists those",
                          format);
    LayerOutput *output = *result =
        pool_own(&context->pool, POOL_NEW(&context->pool, LayerOutput, 1), abandon);
    if (!output)
        return FAIL_MEMORY(context);
    *output = (LayerOutput){context, staging, driver, GDALGetDriverShortName(driver),
                            .guarded = {.pool = &context->pool}};
    /* To list its options for that check, the GeoPackage driver reads every tiling scheme. */
    host_set_option(&context->pool, "GDAL_VALIDATE_CREATION_OPTIONS", "NO");
    output->is_sheet = is_format(output, "XLSX,ODS");
    output->has_fields = !is_format(output, "DXF");
    /* It stores 2e9 steps across GDAL's default bounds of 60 000 km. */
    if (is_format(output, "MapInfo File") && !has_extension(staging->target, "mif"))
        warn(context, "MapInfo TAB rounds the drawn geometry to steps of up to 3 cm; take "
                      "coordinates from the fields, or write a GeoPackage");
    return true;
}

static bool holds_many_layers(const LayerOutput *output)
{
    return is_format(output, "GPKG,SQLite,XLSX,ODS,GML,KML,LIBKML,OpenFileGDB,PGDUMP");
}

const char *layer_output_file(const LayerOutput *output, const Layer *layer, bool first)
{
    const char *name = file_name_of(output->staging->target), *dot = strrchr(name, '.');
    if (first || holds_many_layers(output))
        return name;
    dot = dot ? dot : name + strlen(name);
    return format_new(&output->context->pool, "%.*s_%s%s", (int)(dot - name), name, layer->name,
                      dot);
}

static bool fail_to_write(const LayerOutput *output)
{
    return FAIL_OUTPUT(
        output->context,
        "%s cannot be written as %s (%s); check that there is room, or choose another format",
        output->staging->target, output->format, host_reason());
}

static bool close_dataset(LayerOutput *output)
{
    if (!output->dataset)
        return true;
    CPLErrorReset();
    bool done = !is_format(output, "GPKG") ||
                try_store_styles(output->dataset, output->written.items, output->written.count);
    done = done && (!output->in_transaction ||
                    GDALDatasetCommitTransaction(output->dataset) == OGRERR_NONE);
    abandon(output);
    output->written.count = 0;
    return (done && CPLGetLastErrorType() < CE_Failure) || fail_to_write(output);
}

static bool create_dataset(LayerOutput *output, const char *name)
{
    bool on_disk = is_format(output, "GPKG,SQLite,OpenFileGDB") ||
                   !has_capability(output->driver, GDAL_DCAP_VIRTUALIO);
    const char *path = staging_path(output->staging, name, !on_disk);
    TRY(path);
    const char *options[] = {is_format(output, "GPX") ? "GPX_USE_EXTENSIONS=YES" : NULL, NULL};
    output->dataset = GDALCreate(output->driver, path, 0, 0, 0, GDT_Unknown, (char **)options);
    if (!output->dataset)
        return fail_to_write(output);
    output->in_transaction = is_format(output, "GPKG,SQLite") &&
                             GDALDatasetStartTransaction(output->dataset, FALSE) == OGRERR_NONE;
    return true;
}

static bool has_field(const Layer *layer, const char *name)
{
    for (const Field *field = layer->fields; field->name; field++)
        if (strcmp(field->name, name) == 0)
            return true;
    return false;
}

static OGRwkbGeometryType geometry_type(const LayerOutput *output, const Layer *layer)
{
    static const OGRwkbGeometryType TYPES[] = {wkbNone, wkbPoint, wkbLineString, wkbLineStringM,
                                               wkbMultiPolygon};
    /* In a table, fields that give the position stand for the geometry. */
    if (output->is_sheet || (is_format(output, "CSV") && has_field(layer, "easting")))
        return wkbNone;
    bool measures = GDALDatasetTestCapability(output->dataset, ODsCMeasuredGeometries);
    return layer->geometry == GEOMETRY_MEASURED_LINE && !measures ? wkbLineString
                                                                  : TYPES[layer->geometry];
}

static bool create_field(LayerOutput *output, const char *name, FieldType type)
{
    static const OGRFieldType TYPES[] = {OFTReal, OFTInteger, OFTString};
    OGRFieldDefnH field = OGR_Fld_Create(name, TYPES[type]);
    bool done = OGR_L_CreateField(output->handle, field, TRUE) == OGRERR_NONE;
    OGR_Fld_Destroy(field);
    /* DXF and the like have fixed fields, and get the drawing alone. */
    return done || !OGR_L_TestCapability(output->handle, OLCCreateField) || fail_to_write(output);
}

static bool create_layer(LayerOutput *output, Crs crs, size_t expected)
{
    const Layer *layer = output->layer;
    OGRwkbGeometryType type = geometry_type(output, layer);
    const char *options[3] = {NULL};
    /* FlatGeobuf's index would reorder the rows. */
    if (is_format(output, "FlatGeobuf") ||
        (is_format(output, "GPKG") && expected > MAX_INDEXED_POINTS))
        options[0] = "SPATIAL_INDEX=NO";
    else if (is_format(output, "CSV"))
        memcpy(options,
               (const char *[]){"STRING_QUOTING=IF_NEEDED",
                                type == wkbNone ? NULL : "GEOMETRY=AS_WKT"},
               2 * sizeof *options);
    else if (is_format(output, "ESRI Shapefile"))
        options[0] = "ENCODING=UTF-8";

    output->handle = GDALDatasetCreateLayer(
        output->dataset, layer->name, type == wkbNone ? NULL : crs.handle, type, (char **)options);
    if (!output->handle)
        return fail_to_write(output);
    for (const Field *field = layer->fields; field->name; field++)
        TRY(create_field(output, field->name, field->type));
    bool tabular = is_format(output, "CSV,XLSX,ODS") && (layer->geometry != GEOMETRY_NONE);
    output->crs_text = !tabular ? NULL : crs.epsg || !crs.wkt ? crs.name : crs.wkt;
    TRY(!output->crs_text || create_field(output, "crs", FIELD_TEXT));
    output->feature = OGR_F_Create(OGR_L_GetLayerDefn(output->handle));
    output->shape = output->feature && type != wkbNone ? OGR_G_CreateGeometry(type) : NULL;
    if (output->shape) {
        OGR_G_SetMeasured(output->shape, type == wkbLineStringM);
        (void)OGR_F_SetGeometryDirectly(output->feature, output->shape);
    }
    return output->feature || FAIL_MEMORY(output->context);
}

bool layer_output_begin(LayerOutput *output, const Layer *layer, bool first, Crs crs,
                        size_t expected)
{
    OGR_F_Destroy(output->feature);
    output->feature = NULL;
    if (!holds_many_layers(output))
        TRY(close_dataset(output));
    if (!output->dataset)
        TRY(create_dataset(output, layer_output_file(output, layer, first)));
    output->layer = layer;
    output->rows = 0;
    if (!LIST_PUSH(&output->context->pool, output->written, layer))
        return FAIL_MEMORY(output->context);
    return create_layer(output, crs, expected);
}

/* A spreadsheet would run text that starts like a formula. */
static const char *guard_text(LayerOutput *output, const char *text)
{
    double station = 0;
    bool risky = *text && strchr("=+-@o", *text) &&
                 (is_format(output, "ODS")
                      ? starts_with(text, "of:=")
                      : *text != 'o' && is_format(output, "CSV") && !parse_station(text, &station));
    if (!risky)
        return text;
    text_clear(&output->guarded);
    text_format(&output->guarded, "'%s", text);
    return text_string(&output->guarded);
}

/* GDAL would cut it without a sign, and a reader would take the rest for the whole. */
static const char *shortened(LayerOutput *output, const char *field, const char *text)
{
    if (!is_format(output, "ESRI Shapefile,MapInfo File") || strlen(text) <= MAX_DBASE_TEXT)
        return text;
    int length = MAX_DBASE_TEXT - (int)strlen(CUT_MARK);
    while (((unsigned char)text[length] & 0xC0) == 0x80) /* within a character of UTF-8 */
        length--;
    if (output->cut_field != field)
        warn(output->context,
             "this format holds %d bytes of text in a field, so %s of the layer %s is cut short; "
             "keep the other layers with it, or write a GeoPackage",
             MAX_DBASE_TEXT, field, output->layer->name);
    output->cut_field = field;
    return format_new(&output->context->pool, "%.*s%s", length, text, CUT_MARK);
}

static void set_fields(LayerOutput *output, const Value *values)
{
    OGRFeatureH feature = output->feature;
    const Field *fields = output->layer->fields;
    int count = 0;
    for (int most = OGR_F_GetFieldCount(feature); fields[count].name && count < most; count++) {
        Value value = values[count];
        if (fields[count].type == FIELD_TEXT ? !value.text : !isfinite(value.number))
            OGR_F_SetFieldNull(feature, count);
        else if (fields[count].type == FIELD_TEXT)
            OGR_F_SetFieldString(
                feature, count,
                guard_text(output, shortened(output, fields[count].name, value.text)));
        else if (fields[count].type == FIELD_INTEGER)
            OGR_F_SetFieldInteger(feature, count, (int)value.number);
        else
            OGR_F_SetFieldDouble(feature, count, value.number + 0.0);
    }
    if (output->crs_text)
        OGR_F_SetFieldString(feature, count, output->crs_text);
}

static bool set_geometry(LayerOutput *output, Geometry geometry)
{
    if (geometry.wkb) {
        OGRGeometryH area = NULL;
        TRY(OGR_G_CreateFromWkbEx(geometry.wkb, NULL, &area, geometry.count) == OGRERR_NONE);
        output->shape = OGR_G_ForceToMultiPolygon(area);
        return OGR_F_SetGeometryDirectly(output->feature, output->shape) == OGRERR_NONE;
    }
    if (output->layer->geometry != GEOMETRY_POINT)
        OGR_G_SetPointCount(output->shape, (int)geometry.count);
    bool measured = geometry.measures && OGR_G_IsMeasured(output->shape);
    for (size_t i = 0; i < geometry.count; i++) {
        if (measured)
            OGR_G_SetPointM(output->shape, (int)i, geometry.points[i].east,
                            geometry.points[i].north, geometry.measures[i]);
        else
            OGR_G_SetPoint_2D(output->shape, (int)i, geometry.points[i].east,
                              geometry.points[i].north);
    }
    return true;
}

bool layer_output_row(LayerOutput *output, const Value *values, Geometry geometry)
{
    if (++output->rows > MAX_SHEET_ROWS && output->is_sheet)
        return FAIL_OUTPUT(output->context,
                           "the layer %s has more rows than a spreadsheet holds; write GeoPackage "
                           "or CSV, or leave it out with --layers",
                           output->layer->name);
    if (output->has_fields)
        set_fields(output, values);
    OGR_F_SetFID(output->feature, OGRNullFID);
    if ((output->shape && !set_geometry(output, geometry)) ||
        OGR_L_CreateFeature(output->handle, output->feature) != OGRERR_NONE)
        return fail_to_write(output);
    return true;
}

bool layer_output_close(LayerOutput *output)
{
    OGR_F_Destroy(output->feature);
    output->feature = NULL;
    return close_dataset(output);
}

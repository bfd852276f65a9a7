#include "io/output/layer_output.h"

#include "io/crs/area.h"
#include "io/gdal_messages.h"
#include "io/gdal_session.h"
#include "io/output/copying.h"
#include "io/output/styles.h"

#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

#define MAX_SHEET_ROWS 1048575 /* of XLSX and ODS, less the heading */
#define TAB_STEPS 2e9          /* across its bounds */
#define TAB_MARGIN 1000.0      /* m round the features, for those that the user adds */
#define NOTABLE_STEP 1e-3      /* m */
#define WGS_84 4326            /* its EPSG code */

struct LayerOutput {
    Context *context;
    Staging *staging;
    Format format;
    LayerList known; /* of every algorithm */
    GDALDatasetH dataset;
    GDALDatasetH draft; /* in memory, of a layer whose bounds must be known before its rows */
    bool in_transaction;
    LayerList written; /* to the dataset */
    /* Settled at the first layer with a geometry. */
    bool is_placed, holds_crs;
    Crs crs, drawn_crs;
    bool has_transform;
    Transform transform;
    FieldLosses losses;
    /* The layer being written. */
    LayerRows rows;
    size_t row_count;
};

static void abandon(void *handle)
{
    LayerOutput *output = handle;
    end_rows(&output->rows);
    if (output->draft)
        GDALClose(output->draft);
    if (output->dataset)
        GDALClose(output->dataset);
    output->dataset = output->draft = NULL;
}

bool layer_output_open(Staging *staging, const char *format, LayerList known, LayerList wanted,
                       LayerOutput **result)
{
    Context *context = staging->context;
    Pool *pool = &context->pool;
    LayerOutput *output = *result = pool_own(pool, POOL_NEW(pool, LayerOutput, 1), abandon);
    if (!output)
        return FAIL_MEMORY(context);
    *output = (LayerOutput){.context = context,
                            .staging = staging,
                            .known = known,
                            .losses = {{.pool = pool}, {.pool = pool}, {.pool = pool}}};
    TRY(choose_format(context, staging->target, format, &output->format));
    /* To list its options for that check, the GeoPackage driver reads every tiling scheme. */
    host_set_option(pool, "GDAL_VALIDATE_CREATION_OPTIONS", "NO");
    return !is_format(&output->format, "GPKG") || package_check(staging, known, wanted);
}

const char *layer_output_file(const LayerOutput *output, const Layer *layer, bool first)
{
    const char *name = file_name_of(output->staging->target), *dot = strrchr(name, '.');
    if (first || output->format.holds_many_layers)
        return name;
    dot = dot ? dot : name + strlen(name);
    return format_new(&output->context->pool, "%.*s_%s%s", (int)(dot - name), name, layer->name,
                      dot);
}

const char *layer_output_drawn_crs(const LayerOutput *output)
{
    return output->is_placed && output->format.is_in_wgs84 ? output->drawn_crs.name : NULL;
}

static bool fail_to_write(const LayerOutput *output)
{
    return FAIL_OUTPUT(
        output->context,
        "%s cannot be written as %s (%s); check that there is room, or choose another format",
        output->staging->target, output->format.name, host_reason());
}

static bool try_copy_draft(LayerOutput *output)
{
    OGRLayerH layer = output->rows.handle;
    OGREnvelope box = {0};
    if (OGR_L_GetFeatureCount(layer, TRUE) > 0)
        (void)OGR_L_GetExtent(layer, &box, TRUE);
    double step = greater(box.MaxX - box.MinX, box.MaxY - box.MinY) / TAB_STEPS;
    if (step > NOTABLE_STEP)
        warn(
            output->context,
            "the layer %s spreads so far that MapInfo TAB rounds its geometry to steps of %.0f mm; "
            "take coordinates from the fields, or write a GeoPackage",
            output->rows.layer->name, 1000 * step);
    const char *options[] = {format_new(&output->context->pool, "BOUNDS=%.0f,%.0f,%.0f,%.0f",
                                        box.MinX - TAB_MARGIN, box.MinY - TAB_MARGIN,
                                        box.MaxX + TAB_MARGIN, box.MaxY + TAB_MARGIN),
                             NULL};
    return try_copy_layer(output->context, layer, output->dataset, options);
}

static bool close_dataset(LayerOutput *output)
{
    if (!output->dataset)
        return true;
    end_rows(&output->rows);
    CPLErrorReset();
    bool done = !output->draft || try_copy_draft(output);
    done =
        done && (!is_format(&output->format, "GPKG") ||
                 try_store_styles(output->dataset, output->written.items, output->written.count));
    done = done && (!output->in_transaction ||
                    GDALDatasetCommitTransaction(output->dataset) == OGRERR_NONE);
    abandon(output);
    return (done && CPLGetLastErrorType() < CE_Failure) || fail_to_write(output);
}

static bool create_dataset(LayerOutput *output, const char *name)
{
    const Format *format = &output->format;
    const char *path = staging_path(output->staging, name, !format->needs_disk);
    TRY(path);
    const char *options[] = {is_format(format, "GPX") ? "GPX_USE_EXTENSIONS=YES" : NULL, NULL};
    output->written.count = 0;
    output->dataset = GDALCreate(format->driver, path, 0, 0, 0, GDT_Unknown, (char **)options);
    if (format->needs_bounds)
        output->draft = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    if (!output->dataset || (format->needs_bounds && !output->draft))
        return fail_to_write(output);
    output->in_transaction = is_format(format, "GPKG,SQLite") &&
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
    if (output->format.is_table && has_field(layer, "easting"))
        return wkbNone;
    if (output->format.is_sheet) {
        if (layer->geometry != GEOMETRY_NONE)
            note(output->context, "The sheet %s has the layer's fields, but not its geometry.",
                 layer->name);
        return wkbNone;
    }
    if (layer->geometry != GEOMETRY_MEASURED_LINE ||
        GDALDatasetTestCapability(output->dataset, ODsCMeasuredGeometries))
        return TYPES[layer->geometry];
    note(output->context, "This format has no M values, so the line of %s lacks its stations.",
         layer->name);
    return wkbLineString;
}

static bool place(LayerOutput *output, Crs crs)
{
    const Format *format = &output->format;
    const char *target = output->staging->target;
    output->is_placed = true;
    output->crs = output->drawn_crs = crs;
    if (format->is_in_wgs84 && !crs.handle)
        return FAIL_OUTPUT(output->context,
                           "%s holds longitude and latitude, and a local grid has no place on "
                           "Earth; name the input's CRS, or write .gpkg, .dxf or .csv",
                           target);
    if (format->is_in_wgs84)
        return crs_from_epsg(output->context, WGS_84, &output->drawn_crs);
    TRY(check_holds_crs(output->context, format, crs, &output->holds_crs));
    if (!output->holds_crs && format->lacks_fields)
        note(output->context, "%s holds the drawing alone, without the fields and the CRS.",
             target);
    else if (!output->holds_crs)
        warn(
            output->context,
            "%s cannot state %s, so other programs may misplace it; assign the CRS there, or write "
            "a GeoPackage",
            target, crs.handle ? crs.name : "a local grid");
    return true;
}

/* Only now is it sure that the job has a place, which picks the datum operation. */
static bool open_transform(LayerOutput *output, Geometry geometry)
{
    output->has_transform = true;
    TRY(geometry.wkb ||
        locate_job(output->context, output->crs, geometry.points, sizeof(Vec), geometry.count));
    TRY(transform_to_wgs84(output->context, output->crs, &output->transform));
    output->rows.transform = output->transform;
    return true;
}

static void choose_options(const Format *format, OGRwkbGeometryType type, size_t expected,
                           const char *options[2])
{
    /* FlatGeobuf's index would reorder the rows. */
    if (is_format(format, "FlatGeobuf") ||
        (is_format(format, "GPKG") && expected > MAX_INDEXED_POINTS)) {
        options[0] = "SPATIAL_INDEX=NO";
    } else if (is_format(format, "CSV")) {
        options[0] = "STRING_QUOTING=IF_NEEDED";
        options[1] = type == wkbNone ? NULL : "GEOMETRY=AS_WKT";
    } else if (is_format(format, "ESRI Shapefile")) {
        options[0] = "ENCODING=UTF-8";
    } else if (is_format(format, "GeoJSONSeq")) {
        options[0] = "COORDINATE_PRECISION=10"; /* its own 7 places of a degree are a centimetre */
    }
}

static const char *crs_text(const LayerOutput *output, const Layer *layer)
{
    Crs crs = output->crs;
    const Format *format = &output->format;
    bool is_needed =
        format->is_in_wgs84 ? has_field(layer, "easting") : format->is_table || !output->holds_crs;
    if (!is_needed || layer->geometry == GEOMETRY_NONE)
        return NULL;
    if (!crs.wkt || (crs.epsg && (!crs.has_own_shift || format->has_short_text)))
        return crs.name;
    return format->has_short_text ? NULL : crs.wkt;
}

static bool create_layer(LayerOutput *output, const Layer *layer, size_t expected)
{
    OGRwkbGeometryType type = geometry_type(output, layer);
    const char *options[3] = {NULL};
    choose_options(&output->format, type, expected, options);
    output->rows =
        (LayerRows){.context = output->context,
                    .format = &output->format,
                    .layer = layer,
                    .losses = &output->losses,
                    .handle = GDALDatasetCreateLayer(
                        output->draft ? output->draft : output->dataset, layer->name,
                        type == wkbNone ? NULL : output->drawn_crs.handle, type, (char **)options),
                    .crs_text = crs_text(output, layer),
                    .transform = output->transform};
    return (output->rows.handle && try_begin_rows(&output->rows, type)) || fail_to_write(output);
}

bool layer_output_check_rows(const LayerOutput *output, const Layer *layer, size_t rows)
{
    return rows <= MAX_SHEET_ROWS || !output->format.is_sheet ||
           FAIL_OUTPUT(output->context,
                       "the layer %s has more rows than a spreadsheet holds; write GeoPackage or "
                       "CSV, or leave it out with --layers",
                       layer->name);
}

bool layer_output_begin(LayerOutput *output, const Layer *layer, bool first, Crs crs,
                        size_t expected)
{
    end_rows(&output->rows);
    host_attend(output->context, output->staging->target);
    if (!output->is_placed && layer->geometry != GEOMETRY_NONE)
        TRY(place(output, crs));
    if (!output->format.holds_many_layers)
        TRY(close_dataset(output));
    if (!output->dataset)
        TRY(create_dataset(output, layer_output_file(output, layer, first)));
    output->row_count = 0;
    if (!LIST_PUSH(&output->context->pool, output->written, layer))
        return FAIL_MEMORY(output->context);
    return create_layer(output, layer, expected);
}

bool layer_output_row(LayerOutput *output, const Value *values, Geometry geometry)
{
    TRY(layer_output_check_rows(output, output->rows.layer, ++output->row_count));
    if (output->format.is_in_wgs84 && output->rows.shape && !output->has_transform)
        TRY(open_transform(output, geometry));
    return try_add_row(&output->rows, values, geometry) || fail_to_write(output);
}

bool layer_output_close(LayerOutput *output)
{
    TRY(close_dataset(output));
    warn_of_losses(output->context, output->staging->target, &output->losses);
    return !is_format(&output->format, "GPKG") || output->written.count == 0 ||
           package_merge(output->staging, output->known, output->written);
}

#include "io/output/layer_rows.h"

#include "base/number.h"

#include <cpl_error.h>
#include <ogr_api.h>
#include <string.h>

static void add_once(Text *list, const char *item)
{
    if (!word_in(text_string(list), item))
        text_add_item(list, item);
}

/* A format may have fields of its own, and may shorten a name or refuse it. */
static bool try_create_field(LayerRows *rows, const char *name, FieldType type, int *column)
{
    static const OGRFieldType TYPES[] = {OFTReal, OFTInteger, OFTString};
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(rows->handle);
    int before = OGR_FD_GetFieldCount(fields);
    *column = -1;
    if (rows->format->lacks_fields)
        return true;
    OGRFieldDefnH field = OGR_Fld_Create(name, TYPES[type]);
    /* GDAL's warning for each name is replaced by one for all. */
    CPLPushErrorHandler(CPLQuietErrorHandler);
    bool done = OGR_L_CreateField(rows->handle, field, TRUE) == OGRERR_NONE;
    CPLPopErrorHandler();
    OGR_Fld_Destroy(field);
    if (!done && OGR_L_TestCapability(rows->handle, OLCCreateField))
        return false;
    *column = OGR_FD_GetFieldCount(fields) > before ? before : OGR_FD_GetFieldIndex(fields, name);
    const char *stored =
        *column < 0 ? NULL : OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, *column));
    if (!stored)
        add_once(&rows->losses->dropped, name);
    else if (!same_name(stored, name))
        add_once(&rows->losses->renamed,
                 format_new(&rows->context->pool, "%s as %s", name, stored));
    return true;
}

bool try_begin_rows(LayerRows *rows, unsigned geometry_type)
{
    const Field *fields = rows->layer->fields;
    int count = 0;
    rows->guarded.pool = &rows->context->pool;
    for (; fields[count].name; count++)
        if (!try_create_field(rows, fields[count].name, fields[count].type, &rows->columns[count]))
            return false;
    rows->columns[count] = -1;
    if (rows->crs_text && !try_create_field(rows, "crs", FIELD_TEXT, &rows->columns[count]))
        return false;
    rows->feature = OGR_F_Create(OGR_L_GetLayerDefn(rows->handle));
    if (rows->feature && geometry_type != wkbNone)
        rows->shape = OGR_G_CreateGeometry(geometry_type);
    if (rows->shape) {
        OGR_G_SetMeasured(rows->shape, geometry_type == wkbLineStringM);
        (void)OGR_F_SetGeometryDirectly(rows->feature, rows->shape);
    }
    return rows->feature != NULL;
}

/* A spreadsheet would run text that starts like a formula. */
static const char *guard_text(LayerRows *rows, const char *text)
{
    double station = 0;
    bool risky = *text && strchr("=+-@o", *text) &&
                 (is_format(rows->format, "ODS") ? starts_with(text, "of:=")
                                                 : *text != 'o' && is_format(rows->format, "CSV") &&
                                                       !parse_station(text, &station));
    if (!risky)
        return text;
    text_clear(&rows->guarded);
    text_format(&rows->guarded, "'%s", text);
    return text_string(&rows->guarded);
}

/* GDAL would cut it without a sign, and a reader would take the rest for the whole. */
static const char *shortened(LayerRows *rows, int field, const char *text)
{
    if (!rows->format->has_short_text || strlen(text) <= MAX_DBASE_TEXT)
        return text;
    int length = MAX_DBASE_TEXT - (int)strlen(CUT_MARK);
    while (((unsigned char)text[length] & 0xC0) == 0x80) /* within a character of UTF-8 */
        length--;
    if (!rows->is_told[field])
        warn(rows->context,
             "this format holds %d bytes of text in a field, so %s of the layer %s is cut short; "
             "keep the other layers with it, or write a GeoPackage",
             MAX_DBASE_TEXT, rows->layer->fields[field].name, rows->layer->name);
    rows->is_told[field] = true;
    return format_new(&rows->context->pool, "%.*s%s", length, text, CUT_MARK);
}

static void set_missing(LayerRows *rows, int field)
{
    const Field *definition = &rows->layer->fields[field];
    OGR_F_SetFieldNull(rows->feature, rows->columns[field]);
    if (rows->format->lacks_nulls && definition->type != FIELD_TEXT && !rows->is_told[field]) {
        add_once(&rows->losses->zeroed, definition->name);
        rows->is_told[field] = true;
    }
}

static void set_fields(LayerRows *rows, const Value *values)
{
    OGRFeatureH feature = rows->feature;
    const Field *fields = rows->layer->fields;
    int i = 0;
    for (; fields[i].name; i++) {
        Value value = values[i];
        int column = rows->columns[i];
        if (column < 0)
            continue;
        if (fields[i].type == FIELD_TEXT ? !value.text : !isfinite(value.number))
            set_missing(rows, i);
        else if (fields[i].type == FIELD_TEXT)
            OGR_F_SetFieldString(feature, column, guard_text(rows, shortened(rows, i, value.text)));
        else if (fields[i].type == FIELD_INTEGER)
            OGR_F_SetFieldInteger(feature, column, (int)value.number);
        else
            OGR_F_SetFieldDouble(feature, column, value.number + 0.0);
    }
    if (rows->columns[i] >= 0)
        OGR_F_SetFieldString(feature, rows->columns[i], rows->crs_text);
}

static bool try_set_geometry(LayerRows *rows, Geometry geometry)
{
    if (geometry.wkb) {
        OGRGeometryH area = NULL;
        if (OGR_G_CreateFromWkbEx(geometry.wkb, NULL, &area, geometry.count) != OGRERR_NONE)
            return false;
        rows->shape = OGR_G_ForceToMultiPolygon(area);
        return OGR_F_SetGeometryDirectly(rows->feature, rows->shape) == OGRERR_NONE;
    }
    if (rows->layer->geometry != GEOMETRY_POINT)
        OGR_G_SetPointCount(rows->shape, (int)geometry.count);
    bool measured = geometry.measures && OGR_G_IsMeasured(rows->shape);
    for (size_t i = 0; i < geometry.count; i++) {
        if (measured)
            OGR_G_SetPointM(rows->shape, (int)i, geometry.points[i].east, geometry.points[i].north,
                            geometry.measures[i]);
        else
            OGR_G_SetPoint_2D(rows->shape, (int)i, geometry.points[i].east,
                              geometry.points[i].north);
    }
    return true;
}

bool try_add_row(LayerRows *rows, const Value *values, Geometry geometry)
{
    set_fields(rows, values);
    OGR_F_SetFID(rows->feature, OGRNullFID);
    if (rows->shape && !try_set_geometry(rows, geometry))
        return false;
    if (rows->shape && !try_transform_geometry(rows->transform, rows->shape))
        return FAIL_OUTPUT(rows->context,
                           "a row of the layer %s lies nowhere on Earth, so it cannot be drawn in "
                           "WGS 84; write a GeoPackage, or leave the layer out with --layers",
                           rows->layer->name);
    /* Some drivers report a failure and go on. */
    CPLErrorReset();
    return OGR_L_CreateFeature(rows->handle, rows->feature) == OGRERR_NONE &&
           CPLGetLastErrorType() < CE_Failure;
}

void end_rows(LayerRows *rows)
{
    OGR_F_Destroy(rows->feature);
    rows->feature = rows->shape = NULL;
}

void warn_of_losses(Context *context, const char *target, const FieldLosses *losses)
{
    if (losses->renamed.length)
        warn(context, "%s cannot hold every field's name, and has %s", target,
             text_string(&losses->renamed));
    if (losses->dropped.length)
        warn(context, "%s has no place for the fields %s; write a GeoPackage to keep them", target,
             text_string(&losses->dropped));
    if (losses->zeroed.length)
        warn(context,
             "%s cannot leave a number empty, and has 0 for the missing ones in %s; write a "
             "GeoPackage to tell them apart",
             target, text_string(&losses->zeroed));
}

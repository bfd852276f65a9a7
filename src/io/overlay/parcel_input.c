#include "io/overlay/parcel_input.h"

#include "io/crs/infer_crs.h"
#include "io/table/open_table.h"

#include <ogr_api.h>
#include <string.h>

#define ID_KEYS                                                                                    \
    "iddzialki,teryt,parcelid,identyfikator,nationalcadastralreference,numerdzialki,nrdzialki,"    \
    "parcel,numer,nr,id,name,nazwa"
#define WKT_KEYS "wkt,geomwkt,geometry,geom"
#define ARC_STEP 0.1 /* degrees; within a millimetre up to a radius of 2.6 km */

static void drop_geometry(void *handle)
{
    Parcels *parcels = handle;
    OGR_G_DestroyGeometry(parcels->geometry);
    parcels->geometry = NULL;
}

bool parcels_open(Context *context, const char *input, const ParcelRequest *request,
                  Parcels **result)
{
    Parcels *parcels = *result =
        pool_own(&context->pool, POOL_NEW(&context->pool, Parcels, 1), drop_geometry);
    if (!parcels)
        return FAIL_MEMORY(context);
    Table *table = &parcels->table;
    TRY(table_open(context, &context->pool, source_of(&context->pool, input),
                   &(TableRequest){ID_KEYS "," WKT_KEYS, "EGB_DzialkaEwidencyjna,dzialki,parcels",
                                   request->where, 2},
                   table));
    parcels->request = *request;
    parcels->id = table_find(table, ID_KEYS);
    parcels->ended[0] =
        table_find(table, "koniecwersjaobiekt,koniecwersjiobiektu,koniecwers,endlifespanversion");
    parcels->ended[1] = table_find(table, "koniecobiekt,koniecobie");
    parcels->text = table->has_geometry ? NO_COLUMN : table_find(table, WKT_KEYS);
    if (!table->has_geometry && parcels->text == NO_COLUMN)
        return FAIL(context, "it has no geometry; give a polygon layer");
    TRY(!request->id_field ||
        table_named_column(table, request->id_field, "id-field", &parcels->id));
    if (parcels->id == NO_COLUMN)
        note(context, "No column of the parcels is a known identifier, so they go by their "
                      "numbers; --id-field names one.");
    else if (!request->id_field)
        note(context, "Took the parcels' identifiers from \"%s\".",
             table->names.items[parcels->id]);
    return true;
}

static Box box_of(OGRGeometryH geometry)
{
    OGREnvelope envelope;
    OGR_G_GetEnvelope(geometry, &envelope);
    return (Box){{envelope.MinX, envelope.MinY}, {envelope.MaxX, envelope.MaxY}};
}

static bool place(Parcels *parcels)
{
    Context *context = parcels->table.context;
    Crs crs = {0}, working = parcels->request.working;
    Vec corner = box_of(parcels->geometry).low;
    bool swap = false;
    parcels->is_placed = true;
    CrsClaims claims = {"the file of parcels", parcels->table.crs, {0}, "parcels-crs", ""};
    TRY(!parcels->request.crs || crs_from_text(context, parcels->request.crs, &claims.stated));
    TRY(settle_crs(context, claims, (Coordinates){.centre = corner, .naming = AXES_KNOWN}, &crs));
    if (!crs_is_stated(crs) && is_in_pl2000(corner))
        TRY(place_coordinates(context, (Coordinates){.centre = corner, .naming = AXES_KNOWN}, &crs,
                              &swap));
    if (!crs.handle != !working.handle)
        warn(context, "the %s no CRS, so both inputs are taken to be in the same one; %s names it",
             crs.handle ? "alignment has" : "parcels have", crs.handle ? "--crs" : "--parcels-crs");
    if (crs.handle && working.handle && !crs_same(crs, working))
        note(context, "Transformed the parcels from %s to %s.", crs.name, working.name);
    return transform_open(context, crs, working, &parcels->transform);
}

/* NULL if the row has none. */
static OGRGeometryH take_geometry(const Parcels *parcels)
{
    const Table *table = &parcels->table;
    OGRGeometryH geometry = table->geometry ? OGR_F_StealGeometry(table->feature) : NULL;
    const char *text = table_text(table, parcels->text), *after_srid = strchr(text, ';');
    char *cursor = (char *)(after_srid ? after_srid + 1 : text);
    if (*cursor)
        (void)OGR_G_CreateFromWkt(&cursor, NULL, &geometry);
    if (geometry && OGR_G_HasCurveGeometry(geometry, FALSE)) {
        OGRGeometryH linear = OGR_G_GetLinearGeometry(geometry, ARC_STEP, NULL);
        OGR_G_DestroyGeometry(geometry);
        geometry = linear;
    }
    /* A drawing outlines its parcels with closed lines. */
    return geometry && table->is_drawing ? OGR_G_ForceTo(geometry, wkbMultiPolygon, NULL)
                                         : geometry;
}

bool parcels_next(Parcels *parcels)
{
    Table *table = &parcels->table;
    while (table_next(table)) {
        drop_geometry(parcels);
        if (*table_text(table, parcels->ended[0]) || *table_text(table, parcels->ended[1])) {
            parcels->superseded++;
            continue;
        }
        parcels->geometry = take_geometry(parcels);
        if (!parcels->geometry || OGR_G_GetDimension(parcels->geometry) != 2 ||
            OGR_G_IsEmpty(parcels->geometry)) {
            parcels->skipped++;
            continue;
        }
        TRY(parcels->is_placed || place(parcels));
        bool placed = try_transform_geometry(parcels->transform, parcels->geometry);
        parcels->box = box_of(parcels->geometry);
        parcels->count++;
        return (placed && vec_distance(parcels->box.low, parcels->box.high) < 1e8) ||
               FAIL_AT_ROW(table,
                           "its coordinates do not fit the layer's CRS; correct them, or the CRS");
    }
    return false;
}

const char *parcel_id(const Parcels *parcels, Pool *pool)
{
    const char *id = table_text(&parcels->table, parcels->id);
    return *id ? id : format_new(pool, "%s %zu", parcels->table.row_word, parcels->table.row);
}

Area *parcel_area(const Parcels *parcels, Overlay *overlay)
{
    OGR_G_FlattenTo2D(parcels->geometry);
    OGR_G_CloseRings(parcels->geometry);
    size_t size = OGR_G_WkbSizeEx(parcels->geometry);
    unsigned char *wkb = POOL_NEW(overlay->scope, unsigned char, size);
    if (wkb && OGR_G_ExportToWkb(parcels->geometry, wkbNDR, wkb) == OGRERR_NONE)
        return area_from_wkb(overlay, wkb, size);
    (void)FAIL_MEMORY(overlay->context);
    return NULL;
}

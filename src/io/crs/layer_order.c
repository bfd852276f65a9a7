#include "io/crs/layer_order.h"

#include "io/crs/area.h"
#include "io/crs/layer_crs.h"

#include <cpl_vsi.h>
#include <ogr_api.h>
#include <string.h>

#define BLOCK 16384
#define TAG_REACH 512 /* bytes from a srsName within which its coordinates begin */

static GmlNaming naming_at(const char *attribute)
{
    /* No more than two blocks share, so that it does not matter where one ends. */
    char tag[TAG_REACH];
    format_into(tag, sizeof tag, "%.*s", TAG_REACH - 1, attribute);
    const char *value = tag + strlen("srsName");
    value += strspn(value, " =\"'");
    if (!EQUALN(value, "EPSG:", strlen("EPSG:")))
        return GML_DEFINITE;
    return strstr(value, "coordinates") || strstr(value, "coord>") ? GML_SHORT_2 : GML_SHORT_3;
}

GmlNaming gml_naming(const char *path)
{
    VSILFILE *file = VSIFOpenL(path, "rb");
    char block[BLOCK + 1];
    GmlNaming naming = GML_DEFINITE;
    size_t count = BLOCK;
    for (vsi_l_offset at = 0; file && count == BLOCK; at += BLOCK - TAG_REACH) {
        count = VSIFSeekL(file, at, SEEK_SET) == 0 ? VSIFReadL(block, 1, BLOCK, file) : 0;
        block[count] = '\0';
        const char *attribute = strstr(block, "srsName");
        if (attribute && (count < BLOCK || attribute < block + BLOCK - TAG_REACH)) {
            naming = naming_at(attribute);
            break;
        }
    }
    if (file)
        (void)VSIFCloseL(file);
    return naming;
}

/* open_dataset has GDAL take a short name as a URN, so `swap` means that the easting was first. */
static bool find_gml_order(Context *context, Source source, OGRLayerH layer, Crs crs, bool *is_open,
                           bool *swap)
{
    bool is_packed = has_extension(source.path, "gz") && !starts_with(source.path, "/vsigzip/");
    GmlNaming naming =
        gml_naming(format_new(&context->pool, "%s%s", is_packed ? "/vsigzip/" : "", source.path));
    Vec position = naming == GML_DEFINITE ? (Vec){NAN, NAN} : first_position(layer);
    AxisOrder order = ORDER_NEITHER;
    if (isnan(position.east))
        return true;
    *is_open = true;
    if (source.first) {
        *swap = same_name(source.first, "easting");
        return true;
    }
    TRY(plausible_orders(context, crs, position, &order));
    if (order == ORDER_EITHER && naming == GML_SHORT_3)
        return FAIL(context,
                    "its coordinates (about %.7g and %.7g) could be in either order, as programs "
                    "differ on what srsName=\"%s\" means. Say which comes first, as "
                    "\"FILE|first=northing\" or \"FILE|first=easting\"",
                    position.north, position.east, crs.name);
    *swap = order == ORDER_SWAPPED || (order != ORDER_AS_READ && naming == GML_SHORT_2);
    note(context, "Took the first coordinate in %s for the %s.", source.path,
         *swap ? "easting" : "northing");
    return true;
}

/* Without a CRS, GDAL gives the coordinates as the file has them. */
static bool is_bare_gml_swapped(Context *context, Source source, OGRLayerH layer)
{
    Vec position = first_position(layer);
    if (source.first)
        return same_name(source.first, "northing");
    if (is_in_pl2000(position) != is_in_pl2000(vec_swapped(position)))
        return !is_in_pl2000(position);
    if (!isnan(position.east))
        warn(context,
             "%s states no CRS, and so no order of its coordinates. The first, about %.7g, is "
             "taken for the easting; say which it is, as \"FILE|first=easting\" or "
             "\"FILE|first=northing\"",
             source.path, position.east);
    return false;
}

bool find_layer_order(Context *context, Source source, const char *driver, void *layer, Crs crs,
                      bool *swap)
{
    OGRSpatialReferenceH own = OGR_L_GetSpatialRef(layer);
    bool is_gml = same_name(driver, "GML"), is_open = is_gml && !crs_is_stated(crs);
    *swap = is_open ? is_bare_gml_swapped(context, source, layer) : data_has_northing_first(own);
    if (is_gml && own && crs_lists_northing_first(crs) && !crs_points_south_west(crs))
        TRY(find_gml_order(context, source, layer, crs, &is_open, swap));
    if (source.first && !is_open)
        warn(context, "%s fixes its own order of coordinates, so |first=%s is not used",
             source.path, source.first);
    return true;
}

#include "io/crs/crs.h"

#include "base/number.h"
#include "io/gdal_session.h"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_EPOCH 1980.0 /* the years that a GNSS survey can be of */
#define LAST_EPOCH 2200.0
#define GRS_80_AXIS 6378137.0 /* m; and that of WGS 84 */

Crs crs_local(void)
{
    return (Crs){.name = "local"};
}

static void release_crs(void *handle)
{
    OSRRelease(handle);
}

static int epsg_code(OGRSpatialReferenceH handle)
{
    const char *authority = OSRGetAuthorityName(handle, NULL),
               *code = OSRGetAuthorityCode(handle, NULL);
    return authority && code && same_name(authority, "EPSG") ? (int)strtol(code, NULL, 10) : 0;
}

/* Owned by the context's pool; NULL if it has no likely match. */
static OGRSpatialReferenceH match_of(Context *context, OGRSpatialReferenceH handle)
{
    int count = 0, *confidence = NULL;
    OGRSpatialReferenceH *matches = OSRFindMatches(handle, NULL, &count, &confidence), match = NULL;
    if (count > 0 && confidence[0] >= 70 && (count == 1 || confidence[1] < confidence[0]))
        match = pool_own(&context->pool, OSRClone(matches[0]), release_crs);
    OSRFreeSRSArray(matches);
    CPLFree(confidence);
    return match;
}

static const char *wkt_of(Pool *pool, OGRSpatialReferenceH handle, const char *format)
{
    char *wkt = NULL;
    (void)OSRExportToWktEx(handle, &wkt, (const char *[]){format, NULL});
    const char *copy = format_new(pool, "%s", wkt ? wkt : "");
    CPLFree(wkt);
    return copy;
}

/* Older programs write TOWGS84[0,0,0] into every modern CRS, which says nothing. */
static bool has_own_shift(Pool *pool, OGRSpatialReferenceH handle, int code)
{
    double terms[7] = {0}, sum = 0;
    if (!starts_with(wkt_of(pool, handle, "FORMAT=WKT2_2018"), "BOUNDCRS"))
        return false;
    if (OSRGetTOWGS84(handle, terms, COUNT_OF(terms)) != OGRERR_NONE)
        return true;
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        sum += fabs(terms[i]);
    return sum > 0 || OSRGetSemiMajor(handle, NULL) != GRS_80_AXIS || !code;
}

static OGRAxisOrientation axis_direction(OGRSpatialReferenceH handle, int axis)
{
    OGRAxisOrientation direction = OAO_Other;
    (void)OSRGetAxis(handle, NULL, axis, &direction);
    return direction;
}

/* GIS programs keep Krovak's southing first, and so draw a mirror image. */
static void put_easting_first(OGRSpatialReferenceH handle)
{
    OSRSetAxisMappingStrategy(handle, OAMS_TRADITIONAL_GIS_ORDER);
    if (axis_direction(handle, 0) == OAO_South && axis_direction(handle, 1) == OAO_West)
        (void)OSRSetDataAxisToSRSAxisMapping(handle, 2, (int[]){2, 1});
}

static const char *title_of(OGRSpatialReferenceH handle)
{
    const char *title = OSRGetName(handle);
    return title && !word_in("unknown,unnamed", title) ? title : "an unnamed CRS";
}

bool crs_from_handle(Context *context, void *handle, Crs *crs)
{
    Pool *pool = &context->pool;
    *crs = (Crs){0};
    /* A GeoPackage has stand-ins for a missing CRS. */
    if (!handle || OSRIsLocal(handle) || starts_with(title_of(handle), "Undefined"))
        return true;
    OGRSpatialReferenceH copy = pool_own(pool, OSRClone(handle), release_crs);
    if (!copy)
        return FAIL_MEMORY(context);
    if (OSRIsCompound(copy))
        (void)OSRStripVertical(copy);
    if (OSRIsGeographic(copy) && OSRGetAxesCount(copy) == 3)
        (void)OSRDemoteTo2D(copy, NULL);
    /* A .prj file describes its CRS without the code. The match would lose the user's own shift. */
    OGRSpatialReferenceH match = epsg_code(copy) ? NULL : match_of(context, copy);
    int code = epsg_code(match ? match : copy);
    bool own_shift = has_own_shift(pool, copy, code);
    if (!own_shift && match)
        copy = match;
    else if (!own_shift && OSRGetTOWGS84(copy, (double[7]){0}, 7) == OGRERR_NONE)
        (void)OSRImportFromEPSG(copy, code);
    put_easting_first(copy);
    const char *wkt = wkt_of(pool, copy, NULL);
    *crs = (Crs){.handle = copy,
                 .wkt = *wkt ? wkt : wkt_of(pool, copy, "FORMAT=WKT2_2018"),
                 .name = code ? format_new(pool, "EPSG:%d", code)
                              : format_new(pool, "%s", title_of(copy)),
                 .epsg = code,
                 .has_own_shift = own_shift,
                 .epoch = OSRGetCoordinateEpoch(handle)};
    if (!OSRIsProjected(copy) && !OSRIsGeographic(copy))
        return FAIL(
            context,
            "%s is neither projected nor geographic; transform the data with ogr2ogr -t_srs",
            crs->name);
    return true;
}

static bool is_code(const char *text)
{
    return *text && strlen(text) < 8 && !text[strspn(text, "0123456789")];
}

/* The code of the plan in "EPSG:3010", "EPSG:3010+5613", "EPSG:3010;5613", "EPSG:3010,EPSG:5613",
 * a URN or a bare code; NULL if the text is none of those. */
static const char *plan_code(Pool *pool, const char *text)
{
    static const char *const PREFIXES[] = {"urn:ogc:def:crs,crs:EPSG", "urn:ogc:def:crs:EPSG",
                                           "http://www.opengis.net/def/crs/EPSG/0/", "EPSG"};
    for (size_t i = 0; i < COUNT_OF(PREFIXES); i++)
        if (EQUALN(text, PREFIXES[i], strlen(PREFIXES[i]))) {
            text += strlen(PREFIXES[i]);
            text += strspn(text, ": ");
            break;
        }
    size_t digits = strspn(text, "0123456789");
    const char *rest = text + digits + strspn(text + digits, " "),
               *code = format_new(pool, "%.*s", (int)digits, text);
    return is_code(code) && (!*rest || strchr("+;,/", *rest)) ? code : NULL;
}

/* Takes "@2026.5" off the end of the text. */
static bool take_epoch(Context *context, const char **text, double *epoch)
{
    const char *mark = strrchr(*text, '@');
    if (!mark || !parse_number(mark + 1, epoch))
        return true;
    *text = format_new(&context->pool, "%.*s", (int)(mark - *text), *text);
    return (*epoch >= FIRST_EPOCH && *epoch <= LAST_EPOCH) ||
           FAIL(context, "the epoch %s is no year; write it like EPSG:9000@2026.5", mark + 1);
}

/* GDAL opens a file of WKT itself, but not with the byte-order mark that Notepad gives it. */
static bool try_marked_file(OGRSpatialReferenceH handle, const char *path)
{
    char content[8192] = "";
    if (has_extension(path, "prj,wkt"))
        peek_file(path, content, sizeof content);
    char *wkt = content + strspn(content, "\xEF\xBB\xBF\xFF\xFE");
    return *wkt && OSRImportFromWkt(handle, &wkt) == OGRERR_NONE;
}

bool crs_from_text(Context *context, const char *text, Crs *crs)
{
    double epoch = 0;
    *crs = crs_local();
    if (same_name(text, "local"))
        return true;
    TRY(take_epoch(context, &text, &epoch));
    const char *code = plan_code(&context->pool, text);
    OGRSpatialReferenceH handle = OSRNewSpatialReference(NULL);
    bool known = OSRSetFromUserInput(handle, code ? format_new(&context->pool, "EPSG:%s", code)
                                                  : text) == OGRERR_NONE ||
                 try_marked_file(handle, text);
    bool done = known ? crs_from_handle(context, handle, crs)
                      : FAIL(context,
                             "\"%.80s\" is not a known CRS; write it like EPSG:2177, or \"local\" "
                             "for a site grid",
                             text);
    OSRRelease(handle);
    crs->epoch = epoch > 0 ? epoch : crs->epoch;
    *crs = crs_is_stated(*crs) ? *crs : crs_local();
    return done;
}

bool crs_from_file_text(Context *context, const char *text, Crs *crs)
{
    static const char *const KEYWORDS[] = {"PROJCS[",   "PROJCRS[",     "GEOGCS[",   "GEOGCRS[",
                                           "COMPD_CS[", "COMPOUNDCRS[", "BOUNDCRS[", "LOCAL_CS["};
    text += starts_with(text, "\xEF\xBB\xBF") ? 3 : 0;
    bool safe = plan_code(&context->pool, text) || same_name(text, "local");
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        safe |= starts_with(text, KEYWORDS[i]);
    return safe ? crs_from_text(context, text, crs)
                : FAIL(context, "\"%.80s\" is not a CRS; write it like EPSG:2177", text);
}

bool crs_from_epsg(Context *context, int code, Crs *crs)
{
    char text[24];
    format_into(text, sizeof text, "EPSG:%d", code);
    return crs_from_text(context, text, crs);
}

bool crs_same(Crs a, Crs b)
{
    if (!a.handle || !b.handle)
        return !a.handle && !b.handle;
    return (a.epsg && a.epsg == b.epsg) || OSRIsSame(a.handle, b.handle);
}

bool crs_is_geographic(Crs crs)
{
    return crs.handle && OSRIsGeographic(crs.handle);
}

bool crs_is_metric(Crs crs)
{
    return crs.handle && OSRIsProjected(crs.handle) && OSRGetLinearUnits(crs.handle, NULL) == 1;
}

double crs_unit(Crs crs)
{
    return crs.handle && OSRIsProjected(crs.handle) ? OSRGetLinearUnits(crs.handle, NULL) : 1;
}

static bool swaps_axes(OGRSpatialReferenceH handle)
{
    int count = 0;
    const int *mapping = handle ? OSRGetDataAxisToSRSAxisMapping(handle, &count) : NULL;
    return count >= 2 && mapping[0] == 2;
}

bool crs_lists_northing_first(Crs crs)
{
    return swaps_axes(crs.handle);
}

bool data_has_northing_first(void *handle)
{
    OGRSpatialReferenceH copy = handle ? OSRClone(handle) : NULL;
    if (!copy)
        return false;
    put_easting_first(copy);
    bool differs = swaps_axes(copy) != swaps_axes(handle);
    OSRRelease(copy);
    return differs;
}

bool crs_points_south_west(Crs crs)
{
    int first = crs_lists_northing_first(crs);
    return crs.handle && axis_direction(crs.handle, first) == OAO_West &&
           axis_direction(crs.handle, !first) == OAO_South;
}

bool crs_same_datum(Crs a, Crs b)
{
    return a.handle && b.handle &&
           ((a.epsg && a.epsg == b.epsg) || OSRIsSameGeogCS(a.handle, b.handle));
}

bool crs_same_shift(Crs a, Crs b)
{
    double first[7], second[7];
    if (OSRGetTOWGS84(a.handle, first, COUNT_OF(first)) != OGRERR_NONE ||
        OSRGetTOWGS84(b.handle, second, COUNT_OF(second)) != OGRERR_NONE)
        return strcmp(a.wkt, b.wkt) == 0;
    for (size_t i = 0; i < COUNT_OF(first); i++)
        if (first[i] != second[i])
            return false;
    return true;
}

bool crs_is_on_wgs84(Crs crs)
{
    const char *frame = crs.handle ? OSRGetAttrValue(crs.handle, "GEOGCS", 0) : NULL;
    return frame && same_name(frame, "WGS 84");
}

bool crs_is_dynamic(Crs crs)
{
    return crs.handle && OSRIsDynamic(crs.handle) && !crs_is_on_wgs84(crs);
}

bool crs_in_metres(Context *context, Crs crs, Crs *metric)
{
    Pool *pool = &context->pool;
    OGRSpatialReferenceH copy = pool_own(pool, OSRClone(crs.handle), release_crs);
    if (!copy)
        return FAIL_MEMORY(context);
    if (OSRSetLinearUnitsAndUpdateParameters(copy, SRS_UL_METER, 1) != OGRERR_NONE ||
        OSRSetProjCS(copy, format_new(pool, "%s, in metres", title_of(copy))) != OGRERR_NONE)
        return FAIL(context, "%s cannot be put into metres; use --crs local", crs.name);
    return crs_from_handle(context, copy, metric);
}

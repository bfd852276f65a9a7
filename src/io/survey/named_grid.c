#include "io/survey/named_grid.h"

#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_CODE 99999 /* EPSG's have at most five digits */

static int code_in(const char *digits)
{
    char *end = NULL;
    long code = strtol(digits, &end, 10);
    return !*end && code > 0 && code <= LARGEST_CODE ? (int)code : 0;
}

/* The EPSG code of the projected CRS of exactly that name, or 0. PROJ's own search would settle
 * for a similar name. */
static int code_named(const char *name)
{
    int count = 0, code = 0;
    OSRCRSInfo **systems = OSRGetCRSInfoListFromDatabase("EPSG", NULL, &count);
    for (int i = 0; systems && i < count && !code; i++)
        if (systems[i]->eType == OSR_CRS_TYPE_PROJECTED && !systems[i]->bDeprecated &&
            same_name(systems[i]->pszName, name))
            code = code_in(systems[i]->pszCode);
    OSRDestroyCRSInfoList(systems);
    return code;
}

static int code_of(const char *text)
{
    char name[128];
    format_into(name, sizeof name, "%s", text);
    char *heights = strstr(name, " + ");
    if (heights)
        *heights = '\0';
    if (starts_with(name, "EPSG:"))
        return code_in(name + strlen("EPSG:"));
    /* The name of every projected CRS is "datum / projection". */
    return strstr(name, " / ") ? code_named(name) : code_in(name);
}

bool take_named_grid(const Table *table, const char *path, Crs *crs)
{
    Context *context = table->context;
    int column = table_find(table, KEYS_GRID_NAME);
    const char *name = "";
    for (size_t i = 0; i < table->preview.count && column != NO_COLUMN; i++) {
        const char *own = preview_text(table, i, column);
        if (*name && *own && strcmp(name, own) != 0) {
            warn(context,
                 "%s: the column \"%s\" names both \"%.60s\" and \"%.60s\", but all points are "
                 "taken as in one CRS; pick those of one with --where",
                 path, table->names.items[column], name, own);
            return true;
        }
        name = *own ? own : name;
    }
    Crs named = {0};
    int code = *name ? code_of(name) : 0;
    if (code && !crs_from_epsg(context, code, &named)) {
        TRY(context->status <= TA_ERROR_USAGE);
        forget_failure(context);
        named = (Crs){0};
    }
    if (!named.handle || crs_is_geographic(named)) {
        if (*name)
            note(context, "Did not use \"%.60s\" in \"%s\", which is no grid of the EPSG register.",
                 name, table->names.items[column]);
    } else if (!crs_is_stated(*crs)) {
        *crs = named;
        note(context, "Took the CRS from the column \"%s\": %s.", table->names.items[column],
             named.name);
    } else if (crs->handle && !crs_same(named, *crs)) {
        warn(context, "%s: the column \"%s\" names %s, but the coordinates are taken as %s", path,
             table->names.items[column], named.name, crs->name);
    }
    return true;
}

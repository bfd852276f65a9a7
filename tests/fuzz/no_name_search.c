/* PROJ takes seconds to look for a text that it cannot parse among the names in its database, which
 * would leave our own parsers a few runs a second. The linker sends our calls through here. */
#include <ogr_srs_api.h>
#include <proj.h>
#include <stdbool.h>
#include <string.h>

/* A code, a PROJ string or WKT. */
static bool is_definition(const char *text)
{
    static const char *const STARTS[] = {
        "+proj=",    "PROJCS[",   "PROJCRS[",     "GEOGCS[",     "GEOGCRS[",
        "BOUNDCRS[", "COMPD_CS[", "COMPOUNDCRS[", "CONVERSION[", "COORDINATEOPERATION[",
        "LOCAL_CS["};
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++)
        if (strncmp(text, STARTS[i], strlen(STARTS[i])) == 0)
            return true;
    size_t prefix = strlen("EPSG:");
    return strncmp(text, "EPSG:", prefix) == 0 &&
           !text[prefix + strspn(text + prefix, "0123456789")];
}

/* NOLINTBEGIN: the linker dictates these names, and refuses them if they are hidden. */
#pragma GCC visibility push(default)
PJ *__real_proj_create(PJ_CONTEXT *context, const char *text);
OGRErr __real_OSRSetFromUserInput(OGRSpatialReferenceH handle, const char *text);

PJ *__wrap_proj_create(PJ_CONTEXT *context, const char *text)
{
    return is_definition(text) ? __real_proj_create(context, text) : NULL;
}

OGRErr __wrap_OSRSetFromUserInput(OGRSpatialReferenceH handle, const char *text)
{
    return is_definition(text) ? __real_OSRSetFromUserInput(handle, text) : OGRERR_CORRUPT_DATA;
}
#pragma GCC visibility pop
/* NOLINTEND */

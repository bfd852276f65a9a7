#include "io/survey/drawing_units.h"

#include "io/gdal_session.h"

#include <stdlib.h>
#include <string.h>

#define HEADER_BYTES 16384 /* twice the header that AutoCAD writes */

/* Values of $INSUNITS. */
enum { UNITLESS = 0, INCHES = 1, FEET = 2, MILLIMETRES = 4, METRES = 6, US_SURVEY_FEET = 21 };

static long stated_unit(const char *path)
{
    char header[HEADER_BYTES], *value = NULL;
    peek_file(path, header, sizeof header);
    const char *name = strstr(header, "$INSUNITS");
    return name && strtol(name + strlen("$INSUNITS"), &value, 10) == 70 ? strtol(value, NULL, 10)
                                                                        : UNITLESS;
}

/* Templates state inches or millimetres whatever is drawn in them, so those earn only a note. */
void report_drawing_unit(Context *context, const char *path, Crs crs)
{
    long unit = has_extension(path, "dxf") && crs_unit(crs) == 1 ? stated_unit(path) : UNITLESS;
    if (unit == INCHES || unit == MILLIMETRES)
        note(context, "Took the drawing as in metres, although its header states %s.",
             unit == INCHES ? "inches" : "millimetres");
    else if (unit != UNITLESS && unit != METRES)
        warn(context,
             "%s: the drawing states %s, but is taken as in metres. If it is not, scale it, or "
             "name a CRS in its unit with --crs",
             path, unit == FEET || unit == US_SURVEY_FEET ? "feet" : "a unit other than metres");
}

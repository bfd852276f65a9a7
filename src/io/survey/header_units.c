#include "io/survey/header_units.h"

#include "io/table/headings.h"

#include <stdlib.h>
#include <string.h>

#define HEADER_BYTES 16384 /* twice the header that AutoCAD writes */
#define TITLE_LINES 30     /* more than field software writes above its points */

/* Values of $INSUNITS. */
enum { UNITLESS = 0, INCHES = 1, FEET = 2, MILLIMETRES = 4, METRES = 6, US_SURVEY_FEET = 21 };

static long stated_unit(const char *header)
{
    char *value = NULL;
    const char *name = strstr(header, "$INSUNITS");
    return name && strtol(name + strlen("$INSUNITS"), &value, 10) == 70 ? strtol(value, NULL, 10)
                                                                        : UNITLESS;
}

/* Templates state inches or millimetres whatever is drawn in them, so those earn only a note. */
static void report_drawing_unit(Context *context, const char *path, const char *header)
{
    long unit = stated_unit(header);
    if (unit == INCHES || unit == MILLIMETRES)
        note(context, "Took the drawing as in metres, although its header states %s.",
             unit == INCHES ? "inches" : "millimetres");
    else if (unit != UNITLESS && unit != METRES)
        warn(context,
             "%s: the drawing states %s, but is taken as in metres. If it is not, scale it, or "
             "name a CRS in its unit with --crs",
             path, unit == FEET || unit == US_SURVEY_FEET ? "feet" : "a unit other than metres");
}

static void report_title_unit(Context *context, const char *path, const char *header)
{
    char line[128];
    for (int i = 1; i <= TITLE_LINES && next_item(&header, '\n', line, sizeof line); i++) {
        Heading words = heading_of_text(line);
        if (!mentions(words.key, "unit") ||
            !(mentions(words.key, "feet,foot,usft,ftus,unitsft") || starts_with(words.unit, "f")))
            continue;
        warn(context,
             "%s: line %d speaks of feet, but the coordinates are taken as metres. If they are "
             "not, end their headings with [ft] or [ftUS], or name a CRS in feet",
             path, i);
        return;
    }
}

void report_header_unit(const Table *table, const char *path, Crs crs)
{
    char header[HEADER_BYTES];
    if (crs_unit(crs) != 1 || crs_is_geographic(crs) || table->has_own_columns)
        return;
    peek_file(path, header, sizeof header);
    if (table->is_drawing)
        report_drawing_unit(table->context, path, header);
    else if (!table->layer)
        report_title_unit(table->context, path, header);
}

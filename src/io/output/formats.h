/* The formats that layers are written in, and what each can hold. */
#ifndef TA_IO_OUTPUT_FORMATS_H
#define TA_IO_OUTPUT_FORMATS_H

#include "io/crs/crs.h"

#define MAX_DBASE_TEXT 254 /* bytes of a text field in dBASE and MapInfo */

typedef struct {
    void *driver;     /* GDALDriverH */
    const char *name; /* the driver's */
    bool holds_many_layers;
    bool is_sheet;     /* which has no geometry, and a limit on rows */
    bool is_table;     /* which has no place for a CRS but a column */
    bool is_in_wgs84;  /* by its definition */
    bool needs_disk;   /* it cannot be made in memory */
    bool needs_bounds; /* it stores coordinates as steps across them */
    bool has_short_text;
    bool lacks_nulls;
    bool lacks_fields;
} Format;

/* `name` is that of an OGR driver, or NULL to go by the target's extension. Warns of a format whose
 * losses are not known. */
bool choose_format(Context *context, const char *target, const char *name, Format *format);

bool is_format(const Format *format, const char *names);

/* Whether a reader of the file will find the CRS, or know that it has none. */
bool check_holds_crs(Context *context, const Format *format, Crs crs, bool *holds);

#endif

/* The unit that a DXF drawing states, which OGR does not apply. */
#ifndef TA_IO_SURVEY_DRAWING_UNITS_H
#define TA_IO_SURVEY_DRAWING_UNITS_H

#include "io/crs/crs.h"

/* Says so if the drawing states another unit than its CRS has, or than metres if it has none. */
void report_drawing_unit(Context *context, const char *path, Crs crs);

#endif

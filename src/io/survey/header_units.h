/* A unit that a file states at its top and that is not applied: in the header of a drawing, or in
 * the titles of a list. */
#ifndef TA_IO_SURVEY_HEADER_UNITS_H
#define TA_IO_SURVEY_HEADER_UNITS_H

#include "io/table/table.h"

/* Says so if that is another unit than metres, and the CRS is not in feet. */
void report_header_unit(const Table *table, const char *path, Crs crs);

#endif

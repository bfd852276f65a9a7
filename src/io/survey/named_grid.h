/* The grid that a receiver's export names in a column, as Emlid's does under "CS name". */
#ifndef TA_IO_SURVEY_NAMED_GRID_H
#define TA_IO_SURVEY_NAMED_GRID_H

#include "io/survey/columns.h"

#define KEYS_GRID_NAME "csname,crsname,coordinatesystem,koordinatensystem,epsg"

/* Sets a CRS that is not stated, and warns if one that is stated differs. */
bool take_named_grid(const Table *table, const char *path, Crs *crs);

#endif

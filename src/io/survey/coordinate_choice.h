/* Which columns place the points, where a table has a grid, degrees or both. */
#ifndef TA_IO_SURVEY_COORDINATE_CHOICE_H
#define TA_IO_SURVEY_COORDINATE_CHOICE_H

#include "io/survey/columns.h"

/* Sets `columns->pair`. `earlier` is the CRS of an earlier input, if there is one. An unstated
 * `crs` is set where the table names it in a column, or the degrees show which grid it is. */
bool choose_coordinates(const Table *table, const char *path, Crs earlier, Crs *crs,
                        Columns *columns);

#endif

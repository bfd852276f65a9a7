/* The units of a survey's attributes, and telling the user how its columns were taken. */
#ifndef TA_IO_SURVEY_COLUMN_REPORT_H
#define TA_IO_SURVEY_COLUMN_REPORT_H

#include "io/survey/columns.h"

/* Once the coordinates are chosen, whose unit a height without one shares. A column in a unit that
 * cannot be its role's loses the role. `path` begins each warning. */
void find_attribute_units(const Table *table, const char *path, Columns *columns);

/* Warns of unused columns that could change the answer, and notes the others. */
void report_survey_columns(const Table *table, const char *path, const Columns *columns,
                           int group_column);

#endif

/* Cuts lines of delimited text into cells, and finds the delimiter. */
#ifndef TA_IO_TABLE_CELLS_H
#define TA_IO_TABLE_CELLS_H

#include "io/table/table.h"

/* Cuts the line in place; a space as the delimiter stands for any run of blanks. Cells are
 * trimmed and unquoted, and empty ones at the end are dropped. */
void split_cells(Pool *pool, char *line, char delimiter, Cells *cells);

/* Whether the line ends inside a quoted cell. */
bool has_open_quote(const char *line, char delimiter);

/* Angles in degrees, minutes and seconds count too. */
size_t count_numbers(Cells cells);

char choose_delimiter(Pool *pool, const char *const *lines, size_t count);

#endif

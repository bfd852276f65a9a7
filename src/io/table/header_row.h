/* Telling the header of a text table from its titles, its units and its data. */
#ifndef TA_IO_TABLE_HEADER_ROW_H
#define TA_IO_TABLE_HEADER_ROW_H

#include "io/table/table.h"

#define PREVIEW_ROWS 200 /* reach past any title, and show what each column holds */

/* A comment that lists known headings, such as "# Nr X Y", is the header. */
bool is_commented_header(Pool *pool, const char *line, const char *headings);

/* The header's place among up to PREVIEW_ROWS rows, or `count`. Sets the first row of data, which
 * is the next but one if a row of units follows. */
size_t find_header(const Cells *rows, size_t count, const char *headings, size_t *data);

/* Between spaces, "X [m]" and "Nr punktu" are each one heading. */
void join_heading_words(Pool *pool, Cells *names);

#endif

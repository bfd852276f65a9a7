/* The roles of columns that have no headings, by what they hold. */
#ifndef TA_IO_SURVEY_COLUMN_GUESS_H
#define TA_IO_SURVEY_COLUMN_GUESS_H

#include "io/survey/columns.h"

/* Nr X Y [H] [code], or X Y [H] ... Nr. */
void guess_columns(const Table *table, Columns *columns);

#endif

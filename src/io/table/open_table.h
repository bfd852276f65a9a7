/* Opens any file as a table, by its kind. */
#ifndef TA_IO_TABLE_OPEN_TABLE_H
#define TA_IO_TABLE_OPEN_TABLE_H

#include "io/table/table.h"

/* What the table holds belongs to `pool`. Messages do not name the file. */
bool table_open(Context *context, Pool *pool, Source source, const TableRequest *request,
                Table *table);

#endif

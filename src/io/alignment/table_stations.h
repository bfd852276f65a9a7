/* The kilometrage of an elements table. */
#ifndef TA_IO_ALIGNMENT_TABLE_STATIONS_H
#define TA_IO_ALIGNMENT_TABLE_STATIONS_H

#include "io/alignment/alignment_file.h"
#include "io/table/column.h"

/* As the field `equations` holds one: STATION=AHEAD, then perhaps "decreasing" or "post". */
void text_add_equation(Text *text, Equation equation);

/* Whether a format cut the field of the current row short. The layer `equations` then has them all.
 */
bool equations_are_cut(Column equations);

/* Adds those of one row of the table. */
bool read_equations(const Table *table, const char *text, Kilometrage *kilometrage);

/* Replaces an alignment's equations by those of the layer `equations`, which lies beside the
 * elements of a single-layer format. */
bool read_equations_layer(Context *context, const char *elements_path, Alignment *alignment);

#endif

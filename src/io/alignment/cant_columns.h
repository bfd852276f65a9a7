/* The columns cant_start and cant_end of an elements table. */
#ifndef TA_IO_ALIGNMENT_CANT_COLUMNS_H
#define TA_IO_ALIGNMENT_CANT_COLUMNS_H

#include "io/alignment/stated_cant.h"
#include "io/table/column.h"

/* As a row has them: heights of the outer rail in mm, NaN where a cell is empty. */
typedef struct {
    double at[2];
    double single;  /* of a column `cant`, for both ends */
    bool had_layer; /* the row was written with a layer cant that held more */
} CantCells;

/* In mm, from the unit that the column's heading names. */
bool read_cant_cell(Column column, double *cant);

/* Makes an alignment's cant line from the cells of its rows. `title` names the file and the track.
 */
bool cant_from_cells(Context *context, const char *title, const CantCells *cells,
                     Alignment *alignment);

/* Of a line that was typed in a table. */
void warn_of_cant_in_metres(Context *context, const char *title, const CantLine *line);

#endif

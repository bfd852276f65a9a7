/* One row of an elements table, as we write it or as a person types it. */
#ifndef TA_IO_ALIGNMENT_TABLE_ROW_H
#define TA_IO_ALIGNMENT_TABLE_ROW_H

#include "io/alignment/cant_columns.h"
#include "io/alignment/row_checksum.h"
#include "io/alignment/table_drawing.h"

typedef struct {
    const char *track, *equations;
    bool are_equations_cut;
    double seq;
    size_t row, order, track_order;
    Element element; /* NaN for what follows from the row before */
    CantCells cant;
    Evidence evidence; /* its coverage is NaN if the row has none */
    double chainage;   /* as the column kilometrage has it, or NaN */
    RowHistory history;
    DrawingMiss drawing;
} TableRow;

typedef LIST(TableRow) TableRows;

/* Opens the table and reads its rows, in the order of the file. */
bool read_table_rows(Context *context, Pool *scratch, Source source, DrawingJudge *judge,
                     Table *table, TableRows *rows);

#endif

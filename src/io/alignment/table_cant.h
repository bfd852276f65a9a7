/* The cant of an elements table: from the layer `cant`, or from its own columns. Where the two
 * disagree, the one that was edited counts, unless that would lose what the other holds. */
#ifndef TA_IO_ALIGNMENT_TABLE_CANT_H
#define TA_IO_ALIGNMENT_TABLE_CANT_H

#include "io/alignment/alignment_file.h"
#include "io/alignment/cant_columns.h"

/* `cells` has those of every element of the file's alignments, in order. */
bool read_table_cant(const Table *elements, Source source, CantCells *cells, AlignmentFile *file);

#endif

/* What has been done to an elements table since it was written. */
#ifndef TA_IO_ALIGNMENT_TABLE_EDITS_H
#define TA_IO_ALIGNMENT_TABLE_EDITS_H

#include "io/alignment/alignment_file.h"
#include "io/alignment/table_row.h"

/* Gives a track the standard errors of its rows, unless an edit has made them stale. */
bool take_evidence(Context *context, const char *title, const TableRow *rows, Alignment *alignment);

/* Tells a geometry that was changed, which is not used, from one that an edit of the attributes
 * has left behind. Fails if the whole has been moved, since the CRS may then be wrong. `rows` are
 * those of all the file's alignments, in their order. */
bool judge_drawings(Context *context, const DrawingJudge *judge, const TableRow *rows,
                    AlignmentFile *file);

#endif

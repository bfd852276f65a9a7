/* The table `cant`, as we write it or as a person types it. */
#ifndef TA_IO_ALIGNMENT_CANT_ROWS_H
#define TA_IO_ALIGNMENT_CANT_ROWS_H

#include "io/alignment/alignment_file.h"

/* What the table lists for one track. */
typedef struct {
    CantLine line;        /* without points if it lists nothing; not yet settled */
    const char *checksum; /* or NULL */
} ListedCant;

/* For messages: the file, or the layer of the elements' own file. */
const char *cant_source_name(Pool *pool, Source source);

/* Fills one of `listed` for each of the file's alignments. */
bool read_cant_rows(Context *context, Pool *scratch, Source source, const AlignmentFile *file,
                    ListedCant *listed);

#endif

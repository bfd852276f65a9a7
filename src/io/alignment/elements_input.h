/* Reads an elements table. */
#ifndef TA_IO_ALIGNMENT_ELEMENTS_INPUT_H
#define TA_IO_ALIGNMENT_ELEMENTS_INPUT_H

#include "io/alignment/alignment_file.h"

/* For read_alignments. It leaves the index unbuilt. */
bool read_element_table(Context *context, Pool *scratch, Source source, AlignmentFile *file);

#endif

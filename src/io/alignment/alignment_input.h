/* Reads alignments from an elements table, LandXML or IFC. */
#ifndef TA_IO_ALIGNMENT_ALIGNMENT_INPUT_H
#define TA_IO_ALIGNMENT_ALIGNMENT_INPUT_H

#include "io/alignment/alignment_file.h"

/* `crs` is the text of --crs, and `track` picks one alignment; both may be NULL.
 * Joints that do not close are reported, and mended only by `is_to_rechain`. */
bool read_alignments(Context *context, const char *input, const char *crs, const char *track,
                     bool is_to_rechain, AlignmentFile *file);

#endif

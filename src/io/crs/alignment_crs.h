/* Puts alignments, whose lengths are metres, into a CRS of metres east and north. */
#ifndef TA_IO_CRS_ALIGNMENT_CRS_H
#define TA_IO_CRS_ALIGNMENT_CRS_H

#include "io/alignment/alignment_file.h"

#define OTHER_CRS_ADVICE                                                                           \
    "for an alignment in another CRS, draw points on it with `simulate --error 0`, and pass them " \
    "to `fit --output-crs`"

/* `stated` is the text of --crs, or NULL. The alignments may be turned, so index them afterwards.
 */
bool place_alignments(Context *context, AlignmentFile *file, const char *stated);

#endif

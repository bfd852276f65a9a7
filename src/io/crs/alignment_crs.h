/* Puts alignments, whose lengths are metres, into a CRS of metres east and north. */
#ifndef TA_IO_CRS_ALIGNMENT_CRS_H
#define TA_IO_CRS_ALIGNMENT_CRS_H

#include "io/alignment/alignment_file.h"

#define FEET_APART 1e-5 /* the two feet differ by 2e-6, and any other two units by far more */

#define OTHER_CRS_ADVICE                                                                           \
    "for an alignment in another CRS, draw points on it with `simulate --error 0`, and pass them " \
    "to `fit --output-crs`"

/* `stated` is the text of --crs, or NULL. The alignments may be turned, so index them afterwards.
 */
bool place_alignments(Context *context, AlignmentFile *file, const char *stated);

#endif

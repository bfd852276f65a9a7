/* An algorithm's alignments, read as its options say. */
#ifndef TA_STAGES_ALIGNMENT_ALIGNMENT_STAGE_H
#define TA_STAGES_ALIGNMENT_ALIGNMENT_STAGE_H

#include "engine/output.h"
#include "io/alignment/alignment_input.h"

extern const Option RECHAIN;

bool take_alignments(Run *run, const char *input, Alignments *alignments);

#endif

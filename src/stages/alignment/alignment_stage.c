#include "stages/alignment/alignment_stage.h"

bool take_alignments(Run *run, const char *input, Alignments *alignments)
{
    AlignmentFile file;
    TRY(read_alignments(&run->context, input, option_text(run, &CRS), option_text(run, &TRACK),
                        &file));
    run->crs = file.crs;
    *alignments = file.alignments;
    return true;
}

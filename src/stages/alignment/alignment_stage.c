#include "stages/alignment/alignment_stage.h"

const Option RECHAIN = {.name = "rechain",
                        .label = "Re-chain the elements",
                        .type = OPTION_FLAG,
                        .help =
                            "After a length or a radius was edited: keep the start of the first "
                            "element, and lay each of the others on from the one before."};

bool take_alignments(Run *run, const char *input, Alignments *alignments)
{
    AlignmentFile file;
    TRY(read_alignments(&run->context, input, option_text(run, &CRS), option_text(run, &TRACK),
                        option_flag(run, &RECHAIN), &file));
    run->crs = file.crs;
    *alignments = file.alignments;
    return true;
}

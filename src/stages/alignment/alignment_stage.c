#include "stages/alignment/alignment_stage.h"

#include "io/crs/alignment_crs.h"

const Option RECHAIN = {.name = "rechain",
                        .label = "Re-chain the elements",
                        .type = OPTION_FLAG,
                        .help =
                            "After a length or a radius was edited: keep the start of the first "
                            "element, and lay each of the others on from the one before."};

/* No projection keeps the straights and arcs of another, so an alignment cannot be moved exactly.
 */
static bool check_output_crs(Run *run, const AlignmentFile *file)
{
    Crs wanted;
    if (!option_given(run, &OUTPUT_CRS))
        return true;
    TRY(crs_from_text(&run->context, option_text(run, &OUTPUT_CRS), &wanted));
    return crs_same(wanted, file->crs) ||
           FAIL_USAGE(
               &run->context,
               "%s is in %s, and an alignment is used in its own CRS, not in --output-crs %s. "
               "Leave that out, and the survey is transformed to it; %s",
               file->path, file->crs.handle ? file->crs.name : "a local grid", wanted.name,
               file->crs.handle ? OTHER_CRS_ADVICE : "--crs names the CRS that it is in");
}

bool take_alignments(Run *run, const char *input, Alignments *alignments)
{
    AlignmentFile file;
    TRY(read_alignments(&run->context, input, option_text(run, &CRS), option_text(run, &TRACK),
                        option_flag(run, &RECHAIN), &file));
    TRY(check_output_crs(run, &file));
    run->crs = file.crs;
    *alignments = file.alignments;
    return true;
}

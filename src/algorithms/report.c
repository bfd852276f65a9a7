#include "engine/reporting.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/alignment/comparison_stage.h"
#include "stages/design/section_option.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/check_layers.h"
#include "stages/layers/slew_layer.h"

static bool run_report(Run *run)
{
    Alignments alignments;
    Survey survey;
    const Traffic *traffic = NULL;
    begin_stage(&run->context, 0, 0.5);
    TRY(take_traffic(run, &traffic) && take_alignments(run, run->inputs.items[0], &alignments));
    Traffic *by_track = NULL;
    TRY(take_sections(run, traffic, &alignments, &by_track));
    TRY(complete_and_check(run, &alignments, by_track) && write_alignments(run, &alignments));
    if (run->inputs.count == 1)
        return true;
    TRY(take_compared_survey(run, 1, &alignments, &survey));
    begin_stage(&run->context, 0.5, 0.9);
    return write_located_slews(run, &survey, &alignments, option_number(run, &MAX_DISTANCE));
}

const Algorithm ALIGNMENT_REPORT = {
    .name = "report",
    .label = "Alignment report",
    .group = "Alignment",
    .summary = "Writes one web page about an alignment, which works offline and prints to A4.",
    .help = "With a survey it also shows the slews and the measured curvature, and with a speed, "
            "the checks.",
    .example = "design.gpkg survey.csv report.html --speed 100 --language pl",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}, {"survey", INPUT_SURVEY, true}},
    .options = {&DESIGN_SPEED, LIMIT_OPTIONS, &SECTIONS, &LANGUAGE, &TITLE, &MAX_DISTANCE},
    .writes_html = true,
    .run = run_report,
};

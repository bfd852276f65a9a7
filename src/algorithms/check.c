#include "engine/reporting.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/section_option.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"
#include "stages/layers/check_layers.h"

static bool run_check(Run *run)
{
    Alignments alignments;
    const Traffic *traffic = NULL;
    TRY(take_traffic(run, &traffic) && take_alignments(run, run->inputs.items[0], &alignments));
    Traffic *by_track = NULL;
    TRY(take_sections(run, traffic, &alignments, &by_track));
    return complete_cant(run, &alignments, by_track) &&
           write_track_checks(run, &alignments, by_track) && write_alignments(run, &alignments) &&
           write_cant(run, &alignments);
}

const Algorithm CHECK = {
    .name = "check",
    .label = "Check against limits",
    .group = "Design",
    .summary = "Checks every element and joint at a speed, and finds each curve's highest speed.",
    .help = "Cant is the alignment's own; where it has none, cant is proposed, and the layer "
            "elements holds it. A failed check is a result, not an error.",
    .example = "line.gpkg checks.gpkg --speed 120 --limits plk-p1",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&SPEED, LIMIT_OPTIONS, &SECTIONS, REPORT_OPTIONS},
    .layers = {&CHECKS_LAYER, &SPEEDS_LAYER, &ELEMENTS_LAYER, &CANT_LAYER},
    .run = run_check,
};

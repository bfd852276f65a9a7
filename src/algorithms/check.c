#include "engine/reporting.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/section_option.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"
#include "stages/layers/check_layers.h"

static const Option CHECKED_SPEED = {
    "speed",
    "Speed",
    OPTION_REAL,
    .help = "Of the fastest trains. Without it, only what needs no speed is checked.",
    .unit = "km/h",
    .least = 1,
    .most = 600};

static bool run_check(Run *run)
{
    Alignments alignments;
    const Traffic *traffic = NULL;
    Traffic *by_track = NULL;
    TRY(take_traffic_at(run, option_number(run, &CHECKED_SPEED), &traffic) &&
        take_alignments(run, run->inputs.items[0], &alignments) &&
        take_sections(run, traffic, &alignments, &by_track));
    return complete_and_check(run, &alignments, by_track) && write_alignments(run, &alignments) &&
           write_cant(run, &alignments);
}

const Algorithm CHECK = {
    .name = "check",
    .label = "Check against limits",
    .group = "Design",
    .summary = "Finds each curve's highest speed, and checks every element and joint at a speed.",
    .help =
        "The highest speeds, with the present cant and with the best, need no speed to be given. "
        "At a speed, cant is proposed where the alignment has none, and the layer elements holds "
        "it. A failed check is a result, not an error.",
    .example = "line.gpkg checks.gpkg --speed 120 --limits plk-p1",
    .inputs = {{"alignment", INPUT_ALIGNMENT, false}},
    .options = {&CHECKED_SPEED, LIMIT_OPTIONS, &SECTIONS, REPORT_OPTIONS},
    .layers = {&CHECKS_LAYER, &SPEEDS_LAYER, &ELEMENTS_LAYER, &CANT_LAYER},
    .run = run_check,
};

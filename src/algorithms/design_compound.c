#include "engine/reporting.h"
#include "stages/design/design_stage.h"

static const Option ARC_LENGTHS = {"first-arc",
                                   "Length of the first arc",
                                   OPTION_REAL_LIST,
                                   .help = "With more than two radii, the length of every arc but "
                                           "the last, which the turning angle fixes.",
                                   .unit = "m",
                                   .least = 0,
                                   .most = 100000,
                                   .required = true};

static bool run_design_compound(Run *run)
{
    Design design;
    Brief brief;
    Numbers radii = option_numbers(run, &RADII), arcs = option_numbers(run, &ARC_LENGTHS);
    TRY(design_begin(run, &design) &&
        brief_from_options(&design, radii, option_numbers(run, &TRANSITION_LENGTHS), &brief));
    if (arcs.count + 1 != radii.count)
        return FAIL_USAGE(&run->context,
                          "--first-arc takes %zu length%s here: one for every arc but the last",
                          radii.count - 1, plural(radii.count - 1));
    double turn = turn_between(brief.in, brief.out);
    for (size_t i = 0; i < radii.count; i++) {
        if (i > 0 && radii.items[i] == radii.items[i - 1])
            return FAIL_USAGE(&run->context, "--radii has %g twice in a row, which is one arc",
                              radii.items[i]);
        brief.layout.spans[i].curvature *= copysign(1, turn);
        brief.layout.spans[i].length = i < arcs.count ? arcs.items[i] : NAN;
    }
    return design_add(&design, &brief, vec_heading(brief.in.direction) + turn / 2) &&
           design_end(&design, brief.out);
}

const Algorithm DESIGN_COMPOUND = {
    .name = "design-compound",
    .label = "Design a compound curve",
    .group = "Design",
    .summary = "Joins two main directions with several arcs of one hand.",
    .help = "There is a transition before, between and after the arcs. The turning angle fixes the "
            "length of the last arc.",
    .example = "directions.gpkg curve.gpkg --radii 1700,1200 --transition-lengths 130,60,150 "
               "--first-arc 600",
    .inputs = {{"directions", INPUT_DIRECTIONS, false}},
    .options = {&RADII, &TRANSITION_LENGTHS, &ARC_LENGTHS, DESIGN_OPTIONS, REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &ORDINATES_LAYER, &CANT_LAYER},
    .run = run_design_compound,
};

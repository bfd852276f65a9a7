#include "engine/reporting.h"
#include "stages/design/design_stage.h"

#define PARALLEL_TURN 1e-4 /* rad; below it a millimetre of error slides the layout by 10 m */

static const Option FIRST_ARC = {
    "first-arc",   "Length of the first arc",
    OPTION_REAL,   .help = "It is solved for if left out, and always between parallel tracks.",
    .unit = "m",   .least = 0,
    .most = 100000};
static const Option STRAIGHT = {
    "straight",
    "Straight between the curves",
    OPTION_REAL,
    .help = "If left out, one transition runs through the inflection. If given, the middle "
            "transition length serves on both sides of it, unless there are four.",
    .unit = "m",
    .least = 0,
    .most = 100000};
static const Option FIRST_HAND = {"first-hand",
                                  "Hand of the first curve",
                                  OPTION_CHOICE,
                                  .help = "By default towards the second direction.",
                                  .choices = (const char *const[]){"left", "right", NULL},
                                  .advanced = true};
static const Option START_AT = {"start-at",
                                "Start along the first direction",
                                OPTION_REAL,
                                .help = "Where the layout starts when its first arc is solved for. "
                                        "By default it is centred between the directions.",
                                .unit = "m",
                                .least = 0,
                                .most = 1e6,
                                .advanced = true};

/* The straight is a span of its own, of infinite radius. */
static bool read_brief(Design *design, Brief *brief)
{
    Run *run = design->run;
    Numbers radii = option_numbers(run, &RADII), lengths = option_numbers(run, &TRANSITION_LENGTHS);
    if (radii.count != 2)
        return FAIL_USAGE(&run->context, "--radii takes two radii");
    if (!option_given(run, &STRAIGHT))
        return brief_from_options(design, radii, lengths, brief);
    double spans[] = {radii.items[0], INFINITY, radii.items[1]}, four[4];
    for (size_t i = 0; i < 4 && lengths.count == 3; i++)
        four[i] = lengths.items[i - (i > 1)];
    TRY(brief_from_options(design, (Numbers){spans, 3, 3},
                           lengths.count == 3 ? (Numbers){four, 4, 4} : lengths, brief));
    brief->layout.spans[1].length = option_number(run, &STRAIGHT);
    return true;
}

static bool run_design_reverse(Run *run)
{
    Design design;
    Brief brief;
    TRY(design_begin(run, &design) && read_brief(&design, &brief));
    Layout *layout = &brief.layout;
    Vec between =
        vec_sub(brief.out.start, vec_step(brief.in.start, brief.in.direction, brief.in.length));
    double aside = vec_cross(vec_add(brief.in.direction, brief.out.direction), between),
           turn = turn_between(brief.in, brief.out);
    double hand = option_given(run, &FIRST_HAND) ? 1 - 2 * option_number(run, &FIRST_HAND)
                                                 : copysign(1, fabs(aside) > 1e-3 ? aside : -turn);
    layout->spans[0].curvature *= hand;
    layout->spans[layout->count - 1].curvature *= -hand;
    layout->spans[0].length = fabs(turn) < PARALLEL_TURN ? NAN : option_number(run, &FIRST_ARC);
    layout->start = option_number(run, &START_AT);
    if (fabs(turn) < PARALLEL_TURN && option_given(run, &FIRST_ARC))
        note(
            &run->context,
            "The directions are parallel, so the first arc is solved for in place of --first-arc.");
    if (!isnan(layout->start + layout->spans[0].length))
        return FAIL_USAGE(&run->context, "give --first-arc or --start-at, as each fixes the other");
    /* The paper's frame has the first direction at 45 degrees. */
    return design_add(&design, &brief, vec_heading(brief.in.direction) - PI / 4) &&
           design_end(&design, brief.out);
}

const Algorithm DESIGN_REVERSE = {
    .name = "design-reverse",
    .label = "Design reverse curves",
    .group = "Design",
    .summary = "Joins two nearly or exactly parallel directions with two arcs of opposite hand.",
    .help = "There is a transition before, between and after the arcs. The turning angle fixes the "
            "length of the second arc.",
    .example = "directions.gpkg curves.gpkg --radii 500,600 --transition-lengths 90,160,70 "
               "--first-arc 150",
    .inputs = {{"directions", INPUT_DIRECTIONS, false}},
    .options = {&RADII, &TRANSITION_LENGTHS, &FIRST_ARC, &STRAIGHT, DESIGN_OPTIONS, &FIRST_HAND,
                &START_AT, REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &ORDINATES_LAYER, &CANT_LAYER},
    .run = run_design_reverse,
};

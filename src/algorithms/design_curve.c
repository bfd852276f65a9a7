#include "engine/reporting.h"
#include "io/alignment/curves_input.h"
#include "stages/design/design_stage.h"

static const Option RADIUS = {
    "radius",
    "Radius",
    OPTION_REAL_LIST,
    .help = "One for all vertices, or one for each. If left out, the least for the speed.",
    .unit = "m",
    .least = 10,
    .most = 1e6};
static const Option CURVE_TABLE = {
    "table", "Table of curves", OPTION_LAYER,
    .help = "A row per vertex, with any of the columns vertex, radius, length_in, length_out, "
            "shape, shape_out and cant. It outranks the options.",
    .advanced = true};

static bool per_vertex(Run *run, const Option *option, size_t index, size_t count, double *value)
{
    Numbers numbers = option_numbers(run, option);
    *value = numbers.count == count ? numbers.items[index] : option_number(run, option);
    return numbers.count <= 1 || numbers.count == count ||
           FAIL_USAGE(&run->context,
                      "--%s has %zu values, but the directions have %zu %s; give one for all, or "
                      "one for each",
                      option->name, numbers.count, count, count == 1 ? "vertex" : "vertices");
}

/* Two lengths are always the entry's and the exit's, even where there are two vertices. */
static bool row_from_options(Run *run, size_t index, size_t count, CurveRow *row)
{
    Numbers lengths = option_numbers(run, &TRANSITION_LENGTHS);
    TRY(per_vertex(run, &RADIUS, index, count, &row->radius) &&
        per_vertex(run, &CANTS, index, count, &row->cant));
    for (size_t end = 0; end < 2; end++)
        if (lengths.count == 2 || lengths.count == 2 * count)
            row->lengths[end] = lengths.items[(2 * index + end) % lengths.count];
        else
            TRY(per_vertex(run, &TRANSITION_LENGTHS, index, count, &row->lengths[end]));
    return true;
}

static bool round_vertex(Design *design, const CurveRow *row, Brief *brief)
{
    Run *run = design->run;
    double turn = turn_between(brief->in, brief->out);
    if (isnan(row->radius) && !design->traffic)
        return FAIL_USAGE(
            &run->context,
            "design-curve needs a --radius for every vertex, or a --speed to choose it for");
    brief->layout = (Layout){{{copysign(1 / row->radius, turn), NAN, row->cant}},
                             .count = 1,
                             .form = option_text(run, &SHAPE_PARAMETERS)};
    for (size_t end = 0; end < 2; end++) {
        Easement *easement = &brief->layout.easements[end];
        easement->length = isnan(row->lengths[end]) && !design->traffic ? 0 : row->lengths[end];
        TRY(row->shapes[end] ? parse_shape(&run->context, row->shapes[end], &easement->shape)
                             : shape_at(run, end, 2, &easement->shape));
    }
    return design_add(design, brief, vec_heading(brief->in.direction) + turn / 2);
}

static bool run_design_curve(Run *run)
{
    Design design;
    TRY(design_begin(run, &design));
    size_t count = design.legs.count - 1;
    CurveRow *rows = POOL_NEW(&run->context.pool, CurveRow, count);
    if (!rows)
        return FAIL_MEMORY(&run->context);
    for (size_t i = 0; i < count; i++)
        TRY(row_from_options(run, i, count, &rows[i]));
    TRY(!option_given(run, &CURVE_TABLE) ||
        read_curve_table(&run->context, option_text(run, &CURVE_TABLE), rows, count));
    Brief brief = {.out = design.legs.items[0], .traffic = design.traffic};
    for (size_t i = 0; i < count; i++) {
        brief.in = brief.out;
        brief.out = design.legs.items[i + 1];
        if (!round_vertex(&design, &rows[i], &brief))
            return count > 1 && FAIL_WITHIN(&run->context, "vertex %zu", i + 1);
    }
    return design_end(&design, brief.out);
}

const Algorithm DESIGN_CURVE = {
    .name = "design-curve",
    .label = "Design curves",
    .group = "Design",
    .summary = "Rounds each vertex of the main directions with an arc and two transitions.",
    .help = "Two transition lengths or shapes are the entry's and the exit's at every vertex; a "
            "longer list of lengths has one or two for each vertex. With a speed, whatever is left "
            "out is chosen to meet the limits.",
    .example = "directions.gpkg curve.gpkg --radius 1700 --transition-lengths 130,130",
    .inputs = {{"directions", INPUT_DIRECTIONS, false}},
    .options = {&RADIUS, &TRANSITION_LENGTHS, DESIGN_OPTIONS, &CURVE_TABLE, REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &ORDINATES_LAYER, &CANT_LAYER},
    .run = run_design_curve,
};

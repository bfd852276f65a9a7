#include "stages/design/design_stage.h"

#include "base/sorting.h"
#include "engine/output.h"
#include "geometry/joints.h"
#include "stages/layers/check_layers.h"

#define NO_LENGTH 1e-6 /* m; what arithmetic leaves of a length of 0 */

const Option RADII = {
    "radii",     "Radii",     OPTION_REAL_LIST, .help = "Of the arcs, in travel order.",
    .unit = "m", .least = 10, .most = 1e6,      .required = true};
const Option TRANSITION_LENGTHS = {
    "transition-lengths",
    "Transition lengths",
    OPTION_REAL_LIST,
    .help = "In travel order, or one for all; 0 for none. A cubic parabola's is along its tangent. "
            "If left out, they are chosen for the speed, or else there are none.",
    .unit = "m",
    .least = 0,
    .most = 10000};
const Option SHAPES = {"shape", "Transition shapes", OPTION_TEXT,
                       .help = "One for all, or one for each transition: clothoid, bloss, cosine, "
                               "sine, helmert, cubic, polynomial, c-bezier or ph-quintic.",
                       .fallback = "clothoid"};
const Option SHAPE_PARAMETERS = {
    "shape-parameters", "Shape parameters", OPTION_TEXT,
    .help = "Of a polynomial, how many derivatives of curvature vanish at its start and at its "
            "end, such as `2,1`. Of a C-Bezier curve, m; of a PH quintic, Re w1 / w0. By default "
            "`2,2`, or a value that keeps curvature monotone.",
    .advanced = true};
const Option CANTS = {
    "cant",
    "Cant",
    OPTION_REAL_LIST,
    .help = "One for each radius, or one for all. If left out, it is chosen for the speed.",
    .unit = "mm",
    .least = 0,
    .most = 300};
const Option ORDINATE_STEP = {
    "step",          "Step",       OPTION_REAL,   .help = "Between the local ordinates.",
    .unit = "m",     .least = 0.1, .most = 10000, .fallback = "10",
    .advanced = true};

const Layer ORDINATES_LAYER = {
    "ordinates", GEOMETRY_POINT,
    "Each designed curve in its local frame, at its joints and at a regular step.",
    (const Field[]){
        {"curve", FIELD_INTEGER, NULL, "1, 2, ... by vertex."},
        STATION_FIELD,
        {"x", FIELD_REAL, "m", "Along the local axis, from the start of the curve."},
        {"y", FIELD_REAL, "m", "To the left of that axis."},
        {"slope", FIELD_REAL, NULL, "dy/dx."},
        {"origin_easting", FIELD_REAL, "m", "Of the frame."},
        {"origin_northing", FIELD_REAL, "m", "Of the frame."},
        {"rotation", FIELD_REAL, "rad", "Of the local x axis, anticlockwise from grid east."},
        {"label", FIELD_TEXT, NULL,
         "Of a joint, or MID where the tangent is parallel to the x axis."},
        {0}}};

bool design_begin(Run *run, Design *design)
{
    *design = (Design){.run = run, .station = option_number(run, &START_STATION)};
    TRY(take_traffic(run, &design->traffic));
    return !run->algorithm->inputs->name || take_legs(run, &design->legs);
}

bool parse_shape(Context *context, const char *word, Shape *shape)
{
    int index = name_index(SHAPE_NAMES, word);
    *shape = index < 0 ? SHAPE_CLOTHOID : (Shape)index;
    if (*shape == SHAPE_VIENNESE)
        return FAIL_USAGE(context, "a Viennese bend is read and checked, but not designed; choose "
                                   "another shape, such as sine");
    return index >= 0 || FAIL_USAGE(context, "the shape \"%s\" is unknown; write one of %s", word,
                                    join_names(&context->pool, SHAPE_NAMES));
}

bool shape_at(Run *run, size_t index, size_t count, Shape *shape)
{
    const char *list = option_text(run, &SHAPES);
    char word[40];
    size_t listed = 0;
    for (; next_item(&list, ',', word, sizeof word); listed++)
        TRY((listed != 0 && listed != index) || parse_shape(&run->context, word, shape));
    return listed == 1 || listed == count ||
           FAIL_USAGE(&run->context,
                      "--shape takes one shape for all, or %zu: one for each transition", count);
}

bool brief_from_options(Design *design, Numbers radii, Numbers lengths, Brief *brief)
{
    Run *run = design->run;
    Numbers cants = option_numbers(run, &CANTS);
    *brief = (Brief){
        .layout = {.count = radii.count, .form = option_text(run, &SHAPE_PARAMETERS), .start = NAN},
        .in = design->legs.items[0],
        .out = design->legs.items[design->legs.count - 1],
        .traffic = design->traffic};
    if (radii.count < 2 || radii.count > MAX_LAYOUT_ARCS)
        return FAIL_USAGE(&run->context,
                          "--radii takes from 2 to %d radii; for one, use design-curve",
                          MAX_LAYOUT_ARCS);
    if (design->legs.count > 2)
        note(&run->context, "Joined the first and the last of the %zu directions.",
             design->legs.count);
    if (cants.count > 1 && cants.count != option_numbers(run, &RADII).count)
        return FAIL_USAGE(&run->context, "--cant takes one value, or one for each radius");
    if (lengths.count > 1 && lengths.count != radii.count + 1)
        return FAIL_USAGE(
            &run->context,
            "--transition-lengths takes one value, or %zu: before, between and after the arcs",
            radii.count + 1);
    for (size_t i = 0, arcs = 0; i < radii.count; i++) {
        Span *span = &brief->layout.spans[i];
        *span = (Span){.curvature = 1 / radii.items[i], .length = NAN, .cant = NAN};
        if (cants.count && span->curvature == 0)
            span->cant = 0;
        else if (cants.count)
            span->cant = cants.items[cants.count > 1 ? arcs++ : 0];
    }
    for (size_t i = 0; i <= radii.count; i++) {
        brief->layout.easements[i].length = lengths.count ? lengths.items[lengths.count > 1 ? i : 0]
                                            : design->traffic ? NAN
                                                              : 0;
        TRY(shape_at(run, i, radii.count + 1, &brief->layout.easements[i].shape));
    }
    return true;
}

bool design_append(Design *design, Element element, EndCants cants)
{
    Pool *pool = &design->run->context.pool;
    if (element.length <= NO_LENGTH)
        return true;
    element.station = design->station;
    design->station += element.length;
    return (LIST_PUSH(pool, design->elements, element) &&
            cant_add_element(pool, &design->cant, &element, cants)) ||
           FAIL_MEMORY(&design->run->context);
}

static bool append_straight(Design *design, Leg leg, double length, double cant_beside)
{
    Element straight = element_make(length, 0, 0, SHAPE_CLOTHOID);
    straight.start = leg.start;
    straight.heading = vec_heading(leg.direction);
    double cant = isnan(cant_beside) ? NAN : 0;
    return design_append(design, straight, (EndCants){.at = {cant, cant}});
}

/* A direction that was drawn the wrong way can still be joined, by the rest of the circle. */
static void warn_of_loop(const Design *design, const Closure *closure)
{
    double turn = 0;
    for (size_t i = 0; i < closure->count; i++)
        turn += element_end(&closure->elements[i]).heading - closure->elements[i].heading;
    if (fabs(turn) > PI + DEGREE)
        warn(&design->run->context,
             "curve %zu turns by %.0f degrees; if no loop is meant, check that each direction is "
             "drawn the way of travel",
             design->frames.count + 1, fabs(turn) / DEGREE);
}

bool design_add(Design *design, Brief *brief, double rotation)
{
    Run *run = design->run;
    Closure closure;
    Text parts = {.pool = &run->context.pool};
    TRY(fulfil_brief(&run->context, brief, &closure) &&
        append_straight(design, brief->in, closure.entry, closure.cants[0].at[0]));
    Frame frame = {.from = design->station, .rotation = wrap_angle(rotation)};
    warn_of_loop(design, &closure);
    for (size_t i = 0; i < closure.count; i++) {
        const Element *element = &closure.elements[i];
        double cant = outer_side(element, 0) * closure.cants[i].at[0] + 0.0;
        TRY(design_append(design, *element, closure.cants[i]));
        text_add_item(&parts, format_new(parts.pool, "%s %s m",
                                         element_type(element) == ELEMENT_TRANSITION
                                             ? SHAPE_NAMES[element->shape]
                                             : ELEMENT_TYPE_NAMES[element_type(element)],
                                         short_number(element->length, 3).text));
        if (element_type(element) == ELEMENT_ARC)
            text_format(&parts, " of R %s %s",
                        short_number(1 / tightest_curvature(element), 3).text,
                        element->curvature[0] > 0 ? "left" : "right");
        if (element_type(element) == ELEMENT_ARC && !isnan(cant))
            text_format(&parts, " with cant %g mm", cant);
    }
    frame.to = design->station;
    say(run, "Curve %zu: %s.", design->frames.count + 1, text_string(&parts));
    brief->out = (Leg){vec_step(brief->out.start, brief->out.direction, closure.exit),
                       brief->out.direction, brief->out.length - closure.exit};
    return LIST_PUSH(&run->context.pool, design->frames, frame) || FAIL_MEMORY(&run->context);
}

static bool write_ordinate(Run *run, const Alignment *alignment, const Frame *frame, size_t number,
                           double station, const char *label)
{
    Vec origin = alignment_pose(alignment, frame->from).point;
    Pose pose = alignment_pose(alignment, station);
    Vec local = vec_in_frame(vec_sub(pose.point, origin), vec_from_heading(frame->rotation));
    put_numbers(run, 8,
                (double[]){(double)number, station, local.east, local.north,
                           tan(pose.heading - frame->rotation), origin.east, origin.north,
                           frame->rotation});
    put_text(run, label);
    return end_point(run, pose.point);
}

static bool write_ordinates(Run *run, const Alignment *alignment, const Frame *frame, size_t number)
{
    enum { PLAIN = INT32_MAX - 1, MIDDLE };
    Pool *pool = &run->context.pool;
    LIST(Keyed) marks = {0};
    double step = option_number(run, &ORDINATE_STEP);
    for (size_t i = alignment_piece(alignment, frame->from + NO_LENGTH)->element;
         i <= alignment->count && joint_station(alignment, i) < frame->to + NO_LENGTH; i++) {
        (void)LIST_PUSH(pool, marks, ((Keyed){joint_station(alignment, i), (uint32_t)i, 0}));
        const Element *element = &alignment->elements[i - (i == alignment->count)];
        double middle = wrap_angle(frame->rotation - element->heading) / element->curvature[0];
        if (i < alignment->count && element_type(element) == ELEMENT_ARC && middle > 0 &&
            middle < element->length && element->station + middle < frame->to)
            (void)LIST_PUSH(pool, marks, ((Keyed){element->station + middle, MIDDLE, 0}));
    }
    for (size_t i = 1; frame->from + (double)i * step < frame->to; i++)
        (void)LIST_PUSH(pool, marks, ((Keyed){frame->from + (double)i * step, PLAIN, 0}));
    sort_keyed(marks.items, marks.count);
    for (size_t i = 0; i < marks.count; i++) {
        Keyed mark = marks.items[i];
        bool doubled = (i > 0 && mark.key - marks.items[i - 1].key < NO_LENGTH) ||
                       (i + 1 < marks.count && marks.items[i + 1].key - mark.key < NO_LENGTH);
        TRY((mark.index == PLAIN && doubled) ||
            write_ordinate(run, alignment, frame, number, mark.key,
                           mark.index == PLAIN    ? NULL
                           : mark.index == MIDDLE ? "MID"
                                                  : joint_label(alignment, mark.index).english));
    }
    return true;
}

bool design_write(Design *design)
{
    Run *run = design->run;
    Alignment alignment = {
        .elements = design->elements.items, .count = design->elements.count, .cant = design->cant};
    Alignments alignments = {&alignment, 1, 1};
    TRY(alignment_index(&run->context, &run->context.pool, &alignment) &&
        write_alignments(run, &alignments));
    TRY(!wants_layer(run, &ORDINATES_LAYER) || begin_layer(run, &ORDINATES_LAYER, 0));
    json_open(&run->figures, "frames", '[');
    for (size_t i = 0; i < design->frames.count; i++) {
        const Frame *frame = &design->frames.items[i];
        Vec origin = alignment_pose(&alignment, frame->from).point;
        TRY(!wants_layer(run, &ORDINATES_LAYER) || write_ordinates(run, &alignment, frame, i + 1));
        say(run, "Local frame %zu: origin at easting %.3f, northing %.3f, rotated by %.7f rad.",
            i + 1, origin.east, origin.north, frame->rotation);
        json_open(&run->figures, NULL, '{');
        json_number(&run->figures, "easting", origin.east);
        json_number(&run->figures, "northing", origin.north);
        json_number(&run->figures, "rotation", frame->rotation);
        json_close(&run->figures, '}');
    }
    json_close(&run->figures, ']');
    return write_checks(run, &alignments, design->traffic) && write_cant(run, &alignments);
}

bool design_end(Design *design, Leg rest)
{
    return append_straight(design, rest, rest.length,
                           design->cant.points.items[design->cant.points.count - 1].cant) &&
           design_write(design);
}

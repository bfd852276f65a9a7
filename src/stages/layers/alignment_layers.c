#include "stages/layers/alignment_layers.h"

#include "engine/output.h"
#include "geometry/cant_stretch.h"
#include "geometry/curves.h"
#include "geometry/drawing.h"
#include "geometry/form.h"
#include "geometry/joints.h"
#include "io/alignment/exchange.h"
#include "io/alignment/row_checksum.h"
#include "io/alignment/table_stations.h"

const Layer ELEMENTS_LAYER = {
    "elements", GEOMETRY_LINE,
    "Straights, arcs and transitions, whose attributes alone define the alignment.",
    (const Field[]){
        {"seq", FIELD_INTEGER, NULL, "1, 2, ... along each track."},
        {"type", FIELD_TEXT, NULL, "straight, arc or transition."},
        {"shape", FIELD_TEXT, NULL, "Of a transition."},
        {"station", FIELD_REAL, "m", "Of the start."},
        {"length", FIELD_REAL, "m", "Along the curve."},
        POSITION_FIELDS,
        AZIMUTH_FIELD,
        {"radius_start", FIELD_REAL, "m", "Positive to the left; empty for infinite."},
        {"radius_end", FIELD_REAL, "m", "Likewise."},
        {"cant_start", FIELD_REAL, "mm", "Height of the outer rail; empty where not designed."},
        {"cant_end", FIELD_REAL, "mm", "Likewise."},
        TRACK_FIELD,
        {"parameters", FIELD_TEXT, NULL,
         "Of a polynomial, its flat derivatives as N1;N2; of a Bezier curve, its shape parameter."},
        {"equations", FIELD_TEXT, NULL,
         "Station equations on this element, as STATION=AHEAD;... Each may end in the word "
         "decreasing, or post."},
        KILOMETRAGE_FIELD,
        {"station_se", FIELD_REAL, "m", "Standard error of the start's place along the track."},
        {"length_se", FIELD_REAL, "m", "Standard error of the length."},
        {"radius_se", FIELD_REAL, "m",
         "Standard error of the radius; of a transition, the smaller radius."},
        {"points", FIELD_INTEGER, NULL, "Surveyed points that it rests on."},
        {"rms", FIELD_REAL, "m", "Of their slews."},
        {"coverage", FIELD_REAL, NULL, "Share of its length that is not in a gap."},
        {"support", FIELD_TEXT, NULL,
         "good, or weak where it rests on little data, misses it or is unproven."},
        {"doubt", FIELD_TEXT, NULL,
         "Why: few_points, gap, vague_radius, poor_fit, or unproven (a layout without it fits "
         "about as "
         "well). An arc that meets its neighbour directly may also have may_have_transition."},
        {"checksum", FIELD_TEXT, NULL,
         "Tells what has been edited since, and whether the layer cant is needed. Leave it as it "
         "is."},
        {0}}};

const Layer CURVES_LAYER = {
    "curves", GEOMETRY_LINE, "One row per curve, from straight or inflection to the next.",
    (const Field[]){
        {"curve", FIELD_INTEGER, NULL, "1, 2, ... along each track."},
        {"hand", FIELD_TEXT, NULL, "left or right."},
        {"station", FIELD_REAL, "m", "Of the start."},
        {"length", FIELD_REAL, "m", "Of the whole curve."},
        {"radius", FIELD_REAL, "m", "The least, positive to the left."},
        {"radii", FIELD_TEXT, NULL, "Of all its arcs."},
        {"turning_angle", FIELD_REAL, "deg", "Positive to the left."},
        {"easting", FIELD_REAL, "m", "Of the vertex; empty for a turn of 180 degrees or more."},
        {"northing", FIELD_REAL, "m", "Of the vertex."},
        {"tangent_in", FIELD_REAL, "m", "From the start to the vertex."},
        {"tangent_out", FIELD_REAL, "m", "From the vertex to the end."},
        {"length_in", FIELD_REAL, "m", "Of the first transition."},
        {"arc_length", FIELD_REAL, "m", "Of all its arcs."},
        {"length_out", FIELD_REAL, "m", "Of the last transition."},
        {"cant", FIELD_REAL, "mm", "The greatest."},
        TRACK_FIELD,
        KILOMETRAGE_FIELD,
        {0}}};

const Layer KEY_POINTS_LAYER = {
    "key_points", GEOMETRY_POINT, "The joints between elements, and both ends.",
    (const Field[]){
        {"label", FIELD_TEXT, NULL,
         "What meets here: T tangent, S spiral, C circular curve, as in TS, SC, CS, ST."},
        {"label_pl", FIELD_TEXT, NULL, "The Polish label: PKP, KKP, P\xC5\x81K, K\xC5\x81K."},
        STATION_FIELD,
        KILOMETRAGE_FIELD,
        POSITION_FIELDS,
        AZIMUTH_FIELD,
        {"seq", FIELD_INTEGER, NULL, "The element that starts here."},
        TRACK_FIELD,
        {0}}};

const Layer AXIS_LAYER = {"axis", GEOMETRY_MEASURED_LINE,
                          "Each track as one line, with the station as M.",
                          (const Field[]){TRACK_FIELD,
                                          {"station", FIELD_REAL, "m", "Of the start."},
                                          {"length", FIELD_REAL, "m", "Along the curve."},
                                          {0}}};

bool end_stretch(Run *run, const Alignment *alignment, double from, double to)
{
    Pool scratch = {.owner = &run->context.pool};
    Drawing drawing = {0};
    bool done = draw_stretch(&scratch, alignment, from, to, DRAWING_TOLERANCE, &drawing)
                    ? end_row(run, (Geometry){drawing.points.items, drawing.stations.items,
                                              drawing.points.count, NULL})
                    : FAIL_MEMORY(&run->context);
    pool_free(&scratch);
    return done;
}

static const char *equations_on(Pool *pool, const Alignment *alignment, size_t index)
{
    Text text = {.pool = pool};
    for (size_t i = 0; i < alignment->kilometrage.equations.count; i++) {
        Equation equation = alignment->kilometrage.equations.items[i];
        if (alignment_piece(alignment, equation.station)->element != index)
            continue;
        text_add(&text, text.length ? ";" : "");
        text_add_equation(&text, equation);
    }
    return text.data;
}

static void put_evidence(Run *run, const Element *element, const Evidence *evidence)
{
    bool tighter_end = fabs(element->curvature[1]) > fabs(element->curvature[0]);
    put_number(run, evidence ? evidence->station_error : NAN);
    put_number(run, evidence ? evidence->length_error : NAN);
    put_number(run, evidence ? evidence->radius_error[tighter_end] : NAN);
    put_number(run, evidence ? (double)evidence->points : NAN);
    put_number(run, evidence ? evidence->rms : NAN);
    put_number(run, evidence ? evidence->coverage : NAN);
    put_text(run, !evidence ? NULL : evidence_is_weak(element, evidence) ? "weak" : "good");
    Text doubts = {.pool = &run->context.pool};
    for (size_t i = 0; evidence && DOUBT_NAMES[i]; i++)
        if (evidence_doubts(element, evidence) & 1U << i)
            text_add_item(&doubts, DOUBT_NAMES[i]);
    put_text(run, doubts.data);
}

static bool write_elements(Run *run, const Alignment *alignment)
{
    bool has_cant_layer = needs_cant_layer(alignment);
    for (size_t i = 0; i < alignment->count; i++) {
        const Element *element = &alignment->elements[i];
        NumberText mark = kilometrage_on(alignment, element->station), form = form_text(element);
        put_number(run, (double)i + 1);
        put_text(run, ELEMENT_TYPE_NAMES[element_type(element)]);
        put_text(run,
                 element_type(element) == ELEMENT_TRANSITION ? SHAPE_NAMES[element->shape] : NULL);
        put_number(run, element->station);
        put_number(run, element->length);
        put_position(run, element->start);
        put_number(run, azimuth_of(element->heading));
        put_number(run, radius_of(element->curvature[0]));
        put_number(run, radius_of(element->curvature[1]));
        put_number(run, outer_cant(alignment, i, 0));
        put_number(run, outer_cant(alignment, i, 1));
        put_text(run, alignment->name);
        put_text(run, *form.text ? form.text : NULL);
        put_text(run, equations_on(&run->context.pool, alignment, i));
        put_text(run, mark.text);
        put_evidence(run, element, alignment->evidence ? &alignment->evidence[i] : NULL);
        NumberText checksum = row_checksum(element, has_cant_layer);
        put_text(run, checksum.text);
        TRY(end_stretch(run, alignment, element->station, element->station + element->length));
    }
    return true;
}

/* Where the element turns to the side of `hand`; NaN if it has no cant there. */
static double greatest_outer_cant(const Alignment *alignment, const Element *element, double hand)
{
    double greatest = NAN;
    for (CantStretch stretch = stretch_before(alignment, element); try_next_stretch(&stretch);)
        for (int end = 0; end < 2 && stretch.is_designed; end++)
            if (stretch_curvature(&stretch, end ? stretch.to : stretch.from) * hand > 0)
                greatest = fmax(greatest, copysign(1, hand) * stretch.cants.at[end]);
    return greatest;
}

static bool write_curves(Run *run, const Alignment *alignment)
{
    Curve curve = {.to = alignment_start(alignment)};
    for (int number = 1; next_curve(alignment, curve.to, &curve); number++) {
        Text radii = {.pool = &run->context.pool};
        double cant = NAN;
        for (const Element *element = &alignment->elements[curve.first];
             element <= &alignment->elements[curve.last]; element++) {
            bool goes_on = element > &alignment->elements[curve.first] &&
                           element[-1].curvature[0] == element->curvature[0] &&
                           element_type(element - 1) == ELEMENT_ARC;
            if (element_type(element) == ELEMENT_ARC && !goes_on)
                text_add_item(&radii, short_number(1 / fabs(element->curvature[0]), 3).text);
            cant = fmax(cant, greatest_outer_cant(alignment, element, curve.curvature));
        }
        NumberText mark = kilometrage_on(alignment, curve.from);
        put_number(run, number);
        put_text(run, curve.curvature > 0 ? "left" : "right");
        put_number(run, curve.from);
        put_number(run, curve.to - curve.from);
        put_number(run, radius_of(curve.curvature));
        put_text(run, radii.data);
        put_number(run, curve.turn / DEGREE);
        put_position(run, curve.vertex);
        put_number(run, curve.tangent[0]);
        put_number(run, curve.tangent[1]);
        put_number(run, curve.transition[0]);
        put_number(run, curve.arc_length);
        put_number(run, curve.transition[1]);
        put_number(run, cant);
        put_text(run, alignment->name);
        put_text(run, mark.text);
        TRY(end_stretch(run, alignment, curve.from, curve.to));
    }
    return true;
}

static bool write_key_points(Run *run, const Alignment *alignment)
{
    for (size_t i = 0; i <= alignment->count; i++) {
        double station = joint_station(alignment, i);
        Pose pose = alignment_pose(alignment, station);
        JointLabel label = joint_label(alignment, i);
        NumberText mark = kilometrage_on(alignment, station);
        put_text(run, label.english);
        put_text(run, label.polish);
        put_number(run, station);
        put_text(run, mark.text);
        put_position(run, pose.point);
        put_number(run, azimuth_of(pose.heading));
        put_number(run, i < alignment->count ? (double)i + 1 : NAN);
        put_text(run, alignment->name);
        TRY(end_point(run, pose.point));
    }
    return true;
}

static bool write_axis(Run *run, const Alignment *alignment)
{
    put_text(run, alignment->name);
    put_number(run, alignment_start(alignment));
    put_number(run, alignment_length(alignment));
    return end_stretch(run, alignment, alignment_start(alignment), alignment_end(alignment));
}

static void sum_up(Run *run, const Alignments *alignments)
{
    size_t counts[3] = {0};
    double length = total_length(alignments);
    for (const Alignment *alignment = alignments->items;
         alignment < alignments->items + alignments->count; alignment++)
        for (size_t i = 0; i < alignment->count; i++)
            counts[element_type(&alignment->elements[i])]++;
    say(run, "%s of %.3f m: %zu straight%s, %zu arc%s, %zu transition%s.",
        alignments->count == 1
            ? "Alignment"
            : format_new(&run->context.pool, "%zu alignments", alignments->count),
        length, counts[0], plural(counts[0]), counts[1], plural(counts[1]), counts[2],
        plural(counts[2]));
    json_count(&run->figures, "alignments", alignments->count);
    json_number(&run->figures, "length", length);
    json_count(&run->figures, "elements", counts[0] + counts[1] + counts[2]);
    json_count(&run->figures, "straights", counts[ELEMENT_STRAIGHT]);
    json_count(&run->figures, "arcs", counts[ELEMENT_ARC]);
    json_count(&run->figures, "transitions", counts[ELEMENT_TRANSITION]);
}

static bool write_exchange_file(Run *run, const Alignments *alignments)
{
    Document document = run->output.document;
    ExchangeWriter writer = document == DOCUMENT_LANDXML ? write_landxml
                            : document == DOCUMENT_IFC   ? write_ifc
                            : document == DOCUMENT_DXF   ? write_dxf
                                                         : NULL;
    Text text = {.pool = &run->context.pool};
    const Layer *other =
        run->algorithm->layers[run->algorithm->layers[0] == &ELEMENTS_LAYER ? 4 : 0];
    if (writer && other && other != &EQUATIONS_LAYER)
        note(&run->context,
             "This format holds the alignment alone; for %s and other layers, write .gpkg.",
             other->name);
    return !writer ||
           (writer(&run->context, alignments, run->crs, &text) && write_document(run, NULL, &text));
}

bool write_alignments(Run *run, const Alignments *alignments)
{
    static const Layer *const ALL[] = {ALIGNMENT_LAYERS};
    static bool (*const WRITERS[])(Run *, const Alignment *) = {write_elements, write_curves,
                                                                write_key_points, write_axis};
    sum_up(run, alignments);
    TRY(write_exchange_file(run, alignments));
    for (size_t i = 0; i < alignments->count && run->output.report; i++)
        (void)LIST_PUSH(&run->context.pool, run->output.report->alignments, alignments->items[i]);
    for (size_t i = 0; i < COUNT_OF(ALL); i++) {
        if (!wants_layer(run, ALL[i]))
            continue;
        TRY(begin_layer(run, ALL[i], 0));
        for (size_t j = 0; j < alignments->count; j++)
            TRY(WRITERS[i](run, &alignments->items[j]));
    }
    return write_equations(run, alignments);
}

#include "io/alignment/ifc/ifc_plan.h"

#include "geometry/cubic.h"
#include "geometry/viennese_fit.h"
#include "io/alignment/digits.h"
#include "io/alignment/stated_cant.h"

#define SAME_RADIUS 1e-5 /* relative: an arc's two, each rounded to the millimetre */
/* A lean that is computed from the cant is this doubtful, as programs take 1435 or 1500 mm between
 * the rails. */
#define LEAN_DOUBT 0.05
#define LEAN_ROUNDING 0.002 /* m, of cant and coordinates to the millimetre */

/* Attributes of IfcAlignmentHorizontalSegment. */
enum { START_POINT = 2, START_DIRECTION, RADII, LENGTH = 6, GRAVITY_HEIGHT, TYPE };
/* And of the curve segments of IFC 4.1, of which an arc has one radius and one hand. */
enum { OLD_POINT, OLD_DIRECTION, OLD_LENGTH, OLD_RADII, OLD_ARC_HAND, OLD_HANDS, OLD_TYPE = 7 };

/* As the file has it, in its units. */
typedef struct {
    Vec start;
    double direction, length;
    double radii[2]; /* signed; 0 is straight */
    double height;   /* of the centre of gravity, or NaN */
    Shape shape;
} StatedSegment;

typedef struct {
    Element element;
    double height; /* likewise, in m */
} PlacedSegment;

static bool read_shape(const IfcReader *reader, const char *type, Shape *shape)
{
    /* The later names in each row are those of IFC 4.1 and the release candidates. */
    static const char *const TYPES[SHAPE_COUNT][3] = {
        [SHAPE_CLOTHOID] = {"CLOTHOID", "CLOTHOIDCURVE"},
        [SHAPE_BLOSS] = {"BLOSSCURVE"},
        [SHAPE_COSINE] = {"COSINECURVE"},
        [SHAPE_SINE] = {"SINECURVE"},
        [SHAPE_HELMERT] = {"HELMERTCURVE", "BIQUADRATICPARABOLA"},
        [SHAPE_CUBIC] = {"CUBIC", "CUBICPARABOLA"},
        [SHAPE_VIENNESE] = {"VIENNESEBEND"}};
    for (*shape = SHAPE_CLOTHOID; *shape < SHAPE_COUNT; ++*shape)
        for (const char *const *name = TYPES[*shape]; *name; name++)
            if (step_is(type, *name))
                return true;
    return FAIL(reader->context,
                "its type %.*s is not supported; export it with another transition",
                step_length(type, 30), type ? type : "");
}

static double radius_in(const Entity *segment, int index)
{
    const char *value = entity_value(segment, index);
    return step_is_given(value) ? step_number(value) : 0;
}

static bool read_parameters(const IfcReader *reader, const Entity *segment, StatedSegment *stated)
{
    const char *type = entity_value(segment, TYPE);
    *stated =
        (StatedSegment){.start = ifc_vector(&reader->entities, entity_value(segment, START_POINT)),
                        .direction = step_number(entity_value(segment, START_DIRECTION)),
                        .length = step_number(entity_value(segment, LENGTH)),
                        .height = step_number(entity_value(segment, GRAVITY_HEIGHT))};
    if (step_is(type, "LINE"))
        return true;
    double *radii = stated->radii;
    radii[0] = radius_in(segment, RADII);
    radii[1] = radius_in(segment, RADII + 1);
    if (!step_is(type, "CIRCULARARC"))
        return read_shape(reader, type, &stated->shape);
    if (radii[0] == 0 && stated->length != 0)
        return FAIL(reader->context, "it is an arc without a radius; export it again");
    if (radii[1] != 0 && fabs(radii[1] / radii[0] - 1) > SAME_RADIUS)
        warn(reader->context, "%s: the arc #%llu has two radii, %g and %g; the first is used",
             reader->assembly.title, (unsigned long long)segment->id, radii[0], radii[1]);
    radii[1] = radii[0];
    return true;
}

static double old_radius(const Entity *segment, int radius, int hand)
{
    double size = fabs(radius_in(segment, radius));
    return step_is(entity_value(segment, hand), "F") ? -size : size;
}

static bool read_old_parameters(const IfcReader *reader, const Entity *segment,
                                StatedSegment *stated)
{
    *stated =
        (StatedSegment){.start = ifc_vector(&reader->entities, entity_value(segment, OLD_POINT)),
                        .direction = step_number(entity_value(segment, OLD_DIRECTION)),
                        .length = step_number(entity_value(segment, OLD_LENGTH)),
                        .height = NAN};
    if (entity_is(segment, "IfcLineSegment2D"))
        return true;
    if (entity_is(segment, "IfcCircularArcSegment2D")) {
        stated->radii[0] = stated->radii[1] = old_radius(segment, OLD_RADII, OLD_ARC_HAND);
        return stated->radii[0] != 0 ||
               FAIL(reader->context, "it is an arc without a radius; export it again");
    }
    if (!entity_is(segment, "IfcTransitionCurveSegment2D"))
        return FAIL(reader->context,
                    "it has no horizontal design parameters that are known; export it as IFC 4.3");
    for (int end = 0; end < 2; end++)
        stated->radii[end] = old_radius(segment, OLD_RADII + end, OLD_HANDS + end);
    return read_shape(reader, entity_value(segment, OLD_TYPE), &stated->shape);
}

static bool read_segment(const IfcReader *reader, const Entity *segment, Placement placement,
                         PlanDigits *digits, PlacedSegment *placed)
{
    const Entity *parameters = segment_parameters(&reader->entities, segment);
    StatedSegment stated;
    TRY(entity_is(parameters, "IfcAlignmentHorizontalSegment")
            ? read_parameters(reader, parameters, &stated)
            : read_old_parameters(reader, parameters, &stated));
    double scale = vec_length(placement.axis);
    Element *element = &placed->element;
    *element = element_make(scale * stated.length, 0, 0, stated.shape);
    element->start = vec_add(placement.origin, vec_rotate(stated.start, placement.axis));
    element->heading = reader->frame.angle * stated.direction + vec_heading(placement.axis);
    for (int end = 0; end < 2; end++) {
        element->curvature[end] = stated.radii[end] != 0 ? 1 / (scale * stated.radii[end]) : 0;
        count_digits(&digits->radius, stated.radii[end]);
    }
    placed->height = reader->frame.length * stated.height;
    count_digits(&digits->east, stated.start.east);
    count_digits(&digits->north, stated.start.north);
    count_digits(&digits->length, stated.length);
    count_digits(&digits->angle, stated.direction);
    return true;
}

/* The L of y = x^3 / (6 R L) is the length along the curve in IFC. Some programs mean l by it, or
 * give l as the length; the next start tells. */
static Element interpret_cubic(Element stated, Vec next_start)
{
    Element readings[3] = {stated, stated, stated}, *best = readings;
    if (element_fault(&stated))
        return stated;
    for (int i = 0; i < 12; i++)
        for (int end = 0; end < 2; end++)
            readings[0].curvature[end] =
                stated.curvature[end] * cubic_tangent_length(readings) / stated.length;
    readings[2].length = cubic_length(stated.length, tightest_curvature(&stated));
    for (Element *reading = readings + 1; reading < readings + 3; reading++)
        if (vec_distance(element_end(reading).point, next_start) <
            vec_distance(element_end(best).point, next_start))
            best = reading;
    return *best;
}

/* The stated cant, as if its ramps were linear; NaN where there is none. */
static double stated_cant_at(const CantLine *line, double station)
{
    size_t next = cant_points_before(line, station);
    if (next == 0 || next == line->points.count)
        return NAN;
    const CantPoint *from = &line->points.items[next - 1];
    double share = (station - from->station) / (from[1].station - from->station);
    return from->cant + (from[1].cant - from->cant) * share;
}

/* NaN if the file lacks the height or a believable cant. A ramp's point at a bend's end is taken
 * as it is, since its station may be rounded. */
static double lean_by_cant(const CantLine *line, const PlacedSegment *bend, double station)
{
    const CantPoint *points = line->points.items;
    double end = station + bend->element.length;
    size_t first = cant_points_before(line, station + JOINT_SLACK);
    size_t last = cant_points_before(line, end - JOINT_SLACK);
    bool has_first = first > 0 && points[first - 1].station > station - JOINT_SLACK;
    bool has_last = last < line->points.count && points[last].station < end + JOINT_SLACK;
    double change = (has_last ? points[last].cant : stated_cant_at(line, end)) -
                    (has_first ? points[first - 1].cant : stated_cant_at(line, station));
    if (!(fabs(change) >= LEAST_REAL_CANT && fabs(change) <= 2 * GREATEST_CANT))
        return NAN;
    return lean_side(&bend->element) * bend->height * change / rail_spacing(line->form);
}

/* The next start fixes the lean more finely than the cant does, but may not overrule it. */
static bool find_lean(const IfcReader *reader, PlacedSegment *bend, double station, Vec next_start)
{
    double stated = lean_by_cant(&reader->assembly.alignment.cant, bend, station);
    double *lean = &bend->element.form[0];
    if (isnan(next_start.east)) {
        *lean = stated;
        return !isnan(stated) ||
               FAIL(reader->context, "a Viennese bend needs its GravityCenterLineHeight and its "
                                     "cant, or a segment after it; export it again");
    }
    lean_towards(&bend->element, next_start);
    double difference = fabs(*lean - stated);
    if (difference < MAX_JOINT_GAP / 2 || difference > LEAN_DOUBT * fabs(stated) + LEAN_ROUNDING)
        *lean = stated;
    return true;
}

static bool add_segment(IfcReader *reader, PlacedSegment *segment, bool is_last, double *station)
{
    Element *element = &segment->element;
    Vec next_start = is_last ? (Vec){NAN, NAN} : segment[1].element.start;
    if (is_last && element->length == 0)
        return true;
    if (element->shape == SHAPE_CUBIC)
        *element = interpret_cubic(*element, next_start);
    if (is_viennese(element) && !element_fault(element))
        TRY(find_lean(reader, segment, *station, next_start));
    *station += element->length;
    return assembly_add(&reader->assembly, *element);
}

static bool fail_in_segment(const IfcReader *reader, IfcParts segments, size_t index)
{
    return FAIL_WITHIN(reader->context, "segment %zu (#%llu)", index + 1,
                       (unsigned long long)segments.items[index].entity->id);
}

bool read_ifc_plan(IfcReader *reader, const Entity *layout, Placement placement)
{
    Assembly *assembly = &reader->assembly;
    IfcParts segments = parts_of(&reader->parts, layout, PART_SEGMENT);
    PlanDigits digits = {0};
    double station = assembly->start;
    TRY(check_parts(reader, layout) && assembly_count(assembly, segments.count));
    PlacedSegment *placed = POOL_NEW(assembly->scratch, PlacedSegment, segments.count + 1);
    if (!placed)
        return FAIL_MEMORY(reader->context);
    for (size_t i = 0; i < segments.count; i++)
        TRY(read_segment(reader, segments.items[i].entity, placement, &digits, &placed[i]) ||
            fail_in_segment(reader, segments, i));
    for (size_t i = 0; i < segments.count; i++)
        TRY(add_segment(reader, &placed[i], i + 1 == segments.count, &station) ||
            fail_in_segment(reader, segments, i));
    pool_release(assembly->scratch, placed);
    assembly->rounding = rounding_of(&digits, vec_length(placement.axis), reader->frame.angle);
    return true;
}

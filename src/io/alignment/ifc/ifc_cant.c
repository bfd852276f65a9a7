#include "io/alignment/ifc/ifc_cant.h"

#define PIVOT_SLACK 0.6 /* mm; each rail's half of a cant may be rounded to a whole one */

/* Attributes of IfcAlignmentCantSegment, where each rail has its start and then its end, and of
 * IfcAlignmentCant. */
enum { CANT_DISTANCE = 2, CANT_LENGTH = 3, LEFT_RAIL = 4, RIGHT_RAIL = 6, CANT_TYPE = 8 };
enum { RAIL_HEAD_DISTANCE = 7 };

static RampShape ramp_shape_in(IfcReader *reader, const Entity *segment)
{
    static const char *const TYPES[] = {
        [RAMP_LINEAR] = "LINEARTRANSITION", [RAMP_BLOSS] = "BLOSSCURVE",
        [RAMP_COSINE] = "COSINECURVE",      [RAMP_SINE] = "SINECURVE",
        [RAMP_HELMERT] = "HELMERTCURVE",    [RAMP_VIENNESE] = "VIENNESEBEND"};
    const char *type = entity_value(segment, CANT_TYPE);
    /* Some release candidates have one more attribute before it. */
    if (step_next(type))
        type = step_next(type);
    if (step_is(type, "BIQUADRATICPARABOLA"))
        return RAMP_HELMERT;
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (step_is(type, TYPES[i]))
            return (RampShape)i;
    /* Some programs call a ramp constant. */
    reader->assembly.unknown_ramps += !step_is(type, "CONSTANTCANT");
    return RAMP_UNSTATED;
}

/* In mm. A rail whose height at the end is left out keeps that at the start. */
static double rail_height(const IfcReader *reader, const Entity *segment, int rail, int end)
{
    double height = step_number(entity_value(segment, rail + end));
    if (isnan(height))
        height = step_number(entity_value(segment, rail));
    return 1000 * reader->frame.length * height;
}

/* A bit for each RotationPoint that these heights of the rails agree with. */
static unsigned rotations_for(double left, double right)
{
    const double pivots[] = {[ROTATION_INSIDE_RAIL] = fmin(left, right),
                             [ROTATION_OUTSIDE_RAIL] = fmax(left, right),
                             [ROTATION_CENTRE] = (left + right) / 2,
                             [ROTATION_LEFT_RAIL] = left,
                             [ROTATION_RIGHT_RAIL] = right};
    unsigned rotations = 0;
    for (unsigned i = ROTATION_INSIDE_RAIL; i < COUNT_OF(pivots); i++)
        if (!(fabs(pivots[i]) > PIVOT_SLACK))
            rotations |= 1U << i;
    return rotations;
}

/* IFC names no rotation point, but it is what stays on the profile. */
static TrackForm track_form(const IfcReader *reader, const Entity *layout, unsigned rotations)
{
    double spacing = reader->frame.length * step_number(entity_value(layout, RAIL_HEAD_DISTANCE));
    TrackForm form = {.gauge = spacing > 0 ? spacing : 0};
    if (has_standard_gauge(form))
        form.gauge = spacing > 0 ? STANDARD_GAUGE : 0;
    else
        form.gauge = round(1000 * (spacing + STANDARD_GAUGE) - RAIL_SPACING) / 1000;
    for (RotationPoint i = ROTATION_RIGHT_RAIL; i > ROTATION_UNSTATED; i--)
        if (rotations & 1U << i)
            form.rotation = i;
    return form;
}

/* Where the plan's distances do not begin at 0, the cant's may begin with them. */
static double first_distance(const IfcReader *reader, IfcParts segments, double plan_start)
{
    const Entity *first =
        segments.count ? segment_parameters(&reader->entities, segments.items->entity) : NULL;
    double distance = step_number(entity_value(first, CANT_DISTANCE));
    return fabs(distance - plan_start) * reader->frame.length <= JOINT_SLACK ? plan_start : 0;
}

bool read_ifc_cant(IfcReader *reader, const Entity *layout, double plan_start)
{
    Assembly *assembly = &reader->assembly;
    IfcParts segments = parts_of(&reader->parts, layout, PART_SEGMENT);
    double scale = vec_length(reader->frame.map.axis);
    double origin = first_distance(reader, segments, plan_start);
    unsigned rotations = ~0U;
    size_t unknown = 0;
    if (!entity_is(layout, "IfcAlignmentCant"))
        return FAIL(reader->context, "it has the form of an early draft; export it as IFC 4.3");
    TRY(check_parts(reader, layout) && assembly_count(assembly, segments.count));
    for (size_t i = 0; i < segments.count; i++) {
        const Entity *segment = segment_parameters(&reader->entities, segments.items[i].entity);
        double distance = step_number(entity_value(segment, CANT_DISTANCE)) - origin;
        double length = step_number(entity_value(segment, CANT_LENGTH));
        if (!entity_is(segment, "IfcAlignmentCantSegment") || isnan(distance + length))
            return FAIL(reader->context, "its segment #%llu has no place; export it again",
                        (unsigned long long)segments.items[i].entity->id);
        for (int end = 0; end < 2 && length != 0; end++) {
            double left = rail_height(reader, segment, LEFT_RAIL, end);
            double right = rail_height(reader, segment, RIGHT_RAIL, end);
            CantPoint point = {.station = assembly->start + scale * (distance + end * length),
                               .cant = right - left,
                               .shape = end ? RAMP_UNSTATED : ramp_shape_in(reader, segment)};
            rotations &= rotations_for(left, right);
            unknown += !end && isnan(point.cant);
            TRY(assembly_add_cant(assembly, point));
        }
    }
    if (unknown)
        warn(reader->context,
             "%s: a rail has no height in %zu segment%s, so the cant is left out there",
             assembly->title, unknown, plural(unknown));
    assembly_set_form(assembly, track_form(reader, layout, rotations));
    return true;
}

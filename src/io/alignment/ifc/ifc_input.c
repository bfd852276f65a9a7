/* Reads the horizontal layouts of IFC 4.3 and its release candidates, with cant and stationing. */
#include "geometry/cubic.h"
#include "io/alignment/builder.h"
#include "io/alignment/exchange.h"
#include "io/alignment/ifc/ifc_frame.h"
#include "io/alignment/ifc/ifc_stations.h"
#include "io/table/lines.h"

#define MAX_VISITS 20000000

#define PIVOT_SLACK 0.6 /* mm; each rail's half of a cant may be rounded to a whole one */

/* Attributes of IfcAlignmentCantSegment, where each rail has its start and then its end, and of
 * IfcAlignmentCant. */
enum { CANT_DISTANCE = 2, CANT_LENGTH = 3, LEFT_RAIL = 4, RIGHT_RAIL = 6, CANT_TYPE = 8 };
enum { RAIL_HEAD_DISTANCE = 7 };

typedef struct {
    Assembly assembly;
    Context *context;
    Entities entities;
    IfcFrame frame;
    size_t visits;
} Reader;

typedef LIST(const Entity *) Members;

static const Entity *referred(const Reader *reader, const Entity *entity, int index)
{
    return entity_at(&reader->entities, entity_value(entity, index));
}

/* An object's `link` leads to the relations that nest or aggregate others in it, and a referent's
 * to its stationing. */
static void link_relations(Reader *reader)
{
    for (size_t i = reader->entities.count; i-- > 0;) {
        Entity *relation = &reader->entities.items[i];
        Entity *parent =
            entity_is(relation, "IfcRelNests") || entity_is(relation, "IfcRelAggregates")
                ? entity_at(&reader->entities, entity_value(relation, 4))
                : NULL;
        if (parent && !entity_is(parent, "IfcReferent")) {
            relation->next = parent->link;
            parent->link = relation;
        }
        const Entity *set =
            entity_is(relation, "IfcRelDefinesByProperties") ? referred(reader, relation, 5) : NULL;
        const char *name = entity_value(set, 2);
        for (const char *item = name && starts_with(name, "'Pset_Stationing'")
                                    ? step_first(entity_value(relation, 4))
                                    : NULL;
             item; item = step_next(item)) {
            Entity *referent = entity_at(&reader->entities, item);
            if (entity_is(referent, "IfcReferent"))
                referent->link = set;
        }
    }
}

static bool find_related(Reader *reader, const Entity *parent, const char *kind, const char *type,
                         Members *members)
{
    *members = (Members){0};
    for (const Entity *relation = parent->link; relation; relation = relation->next)
        for (const char *item = entity_is(relation, kind) ? step_first(entity_value(relation, 5))
                                                          : NULL;
             item; item = step_next(item)) {
            const Entity *member = entity_at(&reader->entities, item);
            if (!member || ++reader->visits > MAX_VISITS)
                return FAIL(reader->context, "#%llu nests %s; export the file again",
                            (unsigned long long)relation->id,
                            member ? "too much" : "an entity that is not there");
            if (entity_is(member, type) && !LIST_PUSH(reader->assembly.scratch, *members, member))
                return FAIL_MEMORY(reader->context);
        }
    return true;
}

static bool find_members(Reader *reader, const Entity *parent, const char *type, Members *members)
{
    return find_related(reader, parent, "IfcRelNests", type, members);
}

static bool read_segment(const Reader *reader, const Entity *segment, Placement placement,
                         Element *element)
{
    static const char *const TYPES[] = {"CLOTHOID",     "BLOSSCURVE", "COSINECURVE", "SINECURVE",
                                        "HELMERTCURVE", "CUBIC",      "LINE",        "CIRCULARARC"};
    const char *type = entity_value(segment, 8);
    double scale = vec_length(placement.axis), curvatures[2];
    size_t kind = 0;
    if (!entity_is(segment, "IfcAlignmentHorizontalSegment"))
        return FAIL(reader->context,
                    "it has no horizontal design parameters; export it as IFC 4.3");
    while (!step_is(type, TYPES[kind]))
        if (++kind == COUNT_OF(TYPES))
            return FAIL(reader->context,
                        "its type %.24s is not supported; export it with another transition",
                        type ? type : "");
    for (int end = 0; end < 2; end++) {
        double radius =
            scale * step_number(entity_value(segment, step_is(type, "CIRCULARARC") ? 4 : 4 + end));
        curvatures[end] = radius == 0 || step_is(type, "LINE") ? 0 : 1 / radius;
    }
    *element = element_make(scale * step_number(entity_value(segment, 6)), curvatures[0],
                            curvatures[1], kind <= SHAPE_CUBIC ? (Shape)kind : SHAPE_CLOTHOID);
    element->start = vec_add(
        placement.origin,
        vec_rotate(ifc_vector(&reader->entities, entity_value(segment, 2)), placement.axis));
    element->heading =
        reader->frame.angle * step_number(entity_value(segment, 3)) + vec_heading(placement.axis);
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

static bool read_horizontal(Reader *reader, const Entity *layout, Placement placement)
{
    Members segments;
    TRY(find_members(reader, layout, "IfcAlignmentSegment", &segments));
    for (size_t i = 0; i < segments.count; i++) {
        Element element, next = {.start = {NAN, NAN}};
        bool is_last = i + 1 == segments.count,
             sound =
                 read_segment(reader, referred(reader, segments.items[i], 7), placement, &element);
        if (sound && element.shape == SHAPE_CUBIC &&
            (sound = is_last || read_segment(reader, referred(reader, segments.items[i + 1], 7),
                                             placement, &next)))
            element = interpret_cubic(element, next.start);
        if (!sound ||
            !((is_last && element.length == 0) || assembly_add(&reader->assembly, element)))
            return FAIL_WITHIN(reader->context, "segment %zu (#%llu)", i + 1,
                               (unsigned long long)segments.items[i]->id);
    }
    return true;
}

static RampShape ramp_shape_in(Reader *reader, const Entity *segment)
{
    static const char *const TYPES[] = {
        [RAMP_LINEAR] = "LINEARTRANSITION", [RAMP_BLOSS] = "BLOSSCURVE",
        [RAMP_COSINE] = "COSINECURVE",      [RAMP_SINE] = "SINECURVE",
        [RAMP_HELMERT] = "HELMERTCURVE",    [RAMP_VIENNESE] = "VIENNESEBEND"};
    const char *type = entity_value(segment, CANT_TYPE);
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (step_is(type, TYPES[i]))
            return (RampShape)i;
    /* Some programs call a ramp constant. */
    reader->assembly.unknown_ramps += !step_is(type, "CONSTANTCANT");
    return RAMP_UNSTATED;
}

/* In mm. A rail whose height at the end is left out keeps that at the start. */
static double rail_height(const Reader *reader, const Entity *segment, int rail, int end)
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
static TrackForm track_form(const Reader *reader, const Entity *layout, unsigned rotations)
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

static bool read_cant(Reader *reader, const Entity *layout, double start)
{
    Members segments;
    double scale = vec_length(reader->frame.map.axis);
    unsigned rotations = ~0U;
    TRY(find_members(reader, layout, "IfcAlignmentSegment", &segments));
    for (size_t i = 0; i < segments.count; i++) {
        const Entity *segment = referred(reader, segments.items[i], 7);
        double distance = step_number(entity_value(segment, CANT_DISTANCE));
        double length = step_number(entity_value(segment, CANT_LENGTH));
        for (int end = 0; end < 2 && length != 0; end++) {
            double left = rail_height(reader, segment, LEFT_RAIL, end);
            double right = rail_height(reader, segment, RIGHT_RAIL, end);
            CantPoint point = {.station = start + scale * (distance + end * length),
                               .cant = right - left,
                               .shape = end ? RAMP_UNSTATED : ramp_shape_in(reader, segment)};
            rotations &= rotations_for(left, right);
            TRY(assembly_add_cant(&reader->assembly, point));
        }
    }
    assembly_set_form(&reader->assembly, track_form(reader, layout, rotations));
    return true;
}

/* Variants that share a plan are children of the alignment that has it, each with its own profile
 * and cant. */
static bool find_cant_of_children(Reader *reader, const Entity *parent, const char *name,
                                  Members *cant)
{
    Members children;
    size_t others = 0;
    TRY(find_related(reader, parent, "IfcRelAggregates", "IfcAlignment", &children));
    for (size_t i = 0; i < children.count; i++) {
        Members plans;
        Members own;
        TRY(find_members(reader, children.items[i], "IfcAlignmentHorizontal", &plans) &&
            find_members(reader, children.items[i], "IfcAlignmentCant", &own));
        if (plans.count || !own.count)
            continue;
        if (cant->count) {
            others++;
            continue;
        }
        *cant = own;
        note(reader->context, "Took the cant of \"%s\" from its child alignment \"%s\".", name,
             step_text(reader->assembly.scratch, entity_value(children.items[i], 2)));
    }
    if (others)
        warn(reader->context,
             "%s, track \"%s\": the cant of %zu other variant%s is left out; to use one, export it "
             "alone",
             reader->assembly.file->path, name, others, plural(others));
    return true;
}

static bool read_stationing(Reader *reader, const Entity *alignment, double *start)
{
    Members referents;
    return find_members(reader, alignment, "IfcReferent", &referents) &&
           read_ifc_stations(&reader->assembly, &reader->entities, &reader->frame, referents.items,
                             referents.count, start);
}

static bool read_alignment(Reader *reader, const Entity *alignment, const char *name)
{
    Members horizontal, vertical, cant;
    Placement placement;
    TRY(find_members(reader, alignment, "IfcAlignmentHorizontal", &horizontal) &&
        find_members(reader, alignment, "IfcAlignmentVertical", &vertical) &&
        find_members(reader, alignment, "IfcAlignmentCant", &cant));
    reader->assembly.with_profile += vertical.count;
    if (!horizontal.count)
        return assembly_finish(&reader->assembly, name, 0);
    TRY(find_cant_of_children(reader, alignment, name, &cant));
    /* The release candidates had a StartDistAlong here. */
    double start = reader->frame.length * step_number(entity_value(horizontal.items[0], 7));
    start = isnan(start) ? 0 : start;
    TRY(place_product(reader->context, &reader->entities, &reader->frame, alignment, &placement) &&
        read_horizontal(reader, horizontal.items[0], placement));
    TRY(read_stationing(reader, alignment, &start) &&
        (!cant.count || read_cant(reader, cant.items[0], start)));
    return assembly_finish(&reader->assembly, name, start);
}

bool read_ifc(Context *context, Pool *scratch, AlignmentFile *file)
{
    Reader reader = {{context, scratch, file, .total = 0}, context, .visits = 0};
    Text text;
    TRY(read_text_file(context, scratch, file->path, MAX_EXCHANGE_BYTES, &text) &&
        step_index(context, scratch, text.data, &reader.entities));
    TRY(read_ifc_frame(context, scratch, &reader.entities, &reader.frame, file));
    link_relations(&reader);
    for (const Entity *entity = reader.entities.items;
         entity < reader.entities.items + reader.entities.count; entity++) {
        if (!entity_is(entity, "IfcAlignment"))
            continue;
        const char *name = step_text(scratch, entity_value(entity, 2));
        TRY(read_alignment(&reader, entity, name) ||
            FAIL_WITHIN(context, "alignment \"%s\" (#%llu)", name, (unsigned long long)entity->id));
    }
    if (scratch->failed)
        return FAIL_MEMORY(context);
    assembly_report(&reader.assembly);
    return file->alignments.count ||
           FAIL(context, "it holds no IfcAlignment with a horizontal layout; export the alignment "
                         "as IFC 4.3, with its design parameters");
}

/* Reads the horizontal layouts of IFC 4.3 and its release candidates, with cant and stationing. */
#include "geometry/cubic.h"
#include "io/alignment/builder.h"
#include "io/alignment/exchange.h"
#include "io/alignment/ifc/ifc_frame.h"
#include "io/alignment/ifc/ifc_stations.h"
#include "io/table/lines.h"

#define MAX_VISITS 20000000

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

/* An object's `link` leads to the relations that nest others in it, and a referent's to its
 * stationing. */
static void link_relations(Reader *reader)
{
    for (size_t i = reader->entities.count; i-- > 0;) {
        Entity *relation = &reader->entities.items[i];
        Entity *parent = entity_is(relation, "IfcRelNests")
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

static bool find_members(Reader *reader, const Entity *parent, const char *type, Members *members)
{
    *members = (Members){0};
    for (const Entity *relation = parent->link; relation; relation = relation->next)
        for (const char *item = step_first(entity_value(relation, 5)); item;
             item = step_next(item)) {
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

static bool read_cant(Reader *reader, const Entity *layout, double start)
{
    Members segments;
    double scale = vec_length(reader->frame.map.axis);
    TRY(find_members(reader, layout, "IfcAlignmentSegment", &segments));
    for (size_t i = 0; i < segments.count; i++) {
        double values[6]; /* distance, length, left rail's start and end, right rail's likewise */
        for (int j = 0; j < 6; j++)
            values[j] = step_number(entity_value(referred(reader, segments.items[i], 7), 2 + j));
        for (int end = 0; end < 2 && values[1] != 0; end++) {
            double left = values[2 + (end && !isnan(values[3]))],
                   right = values[4 + (end && !isnan(values[5]))];
            TRY(assembly_add_cant(&reader->assembly, start + scale * (values[0] + end * values[1]),
                                  1000 * reader->frame.length * (right - left)));
        }
    }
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

/* Reads the alignments of IFC 4.1 to 4.3, with the release candidates. */
#include "io/alignment/exchange.h"
#include "io/alignment/ifc/ifc_cant.h"
#include "io/alignment/ifc/ifc_map.h"
#include "io/alignment/ifc/ifc_plan.h"
#include "io/alignment/ifc/ifc_stations.h"
#include "io/table/lines.h"

/* Variants that share a plan are children of the alignment that has it, each with its own profile
 * and cant. */
typedef struct {
    const Entity *named;   /* whose name the track takes */
    const Entity *planned; /* which has the horizontal layout */
    const Entity *canted;  /* which has the cant, if any has */
} ChildVariant;

static const char *name_of(const IfcReader *reader, const Entity *alignment)
{
    return step_text(reader->assembly.scratch, entity_value(alignment, 2));
}

/* Up to the release candidates a layout had a StartDistAlong. */
static double start_distance(const Entity *layout)
{
    bool is_old = entity_is(layout, "IfcAlignment2DHorizontal");
    double distance = step_number(entity_value(layout, is_old ? 0 : 7));
    return isnan(distance) ? 0 : distance;
}

/* The segments lie in the alignment's coordinates. Its layout may have a placement too. */
static bool place_plan(const IfcReader *reader, const Entity *alignment, const Entity *layout,
                       Placement *placement)
{
    Context *context = reader->context;
    Placement own;
    TRY(place_product(context, &reader->entities, &reader->frame, alignment, placement));
    if (!entity_is(layout, "IfcAlignmentHorizontal") || !has_placement(layout))
        return true;
    TRY(place_product(context, &reader->entities, &reader->frame, layout, &own));
    if (!has_placement(alignment))
        *placement = own;
    else if (!is_same_placement(*placement, own))
        warn(context,
             "%s: its horizontal layout has another placement than the alignment, whose own is "
             "used; check a known point",
             reader->assembly.title);
    return true;
}

static void tell_of_layouts(IfcReader *reader, ChildVariant variant)
{
    Assembly *assembly = &reader->assembly;
    const IfcPartIndex *parts = &reader->parts;
    IfcParts children = parts_of(parts, variant.named, PART_CHILD);
    bool has_profile = part_of(parts, variant.named, PART_VERTICAL) != NULL;
    for (size_t i = 0; i < children.count; i++)
        has_profile |= part_of(parts, children.items[i].entity, PART_VERTICAL) != NULL;
    if (has_profile)
        assembly->track.remarks.unread |= UNREAD_PROFILE;
    if (parts_of(parts, variant.planned, PART_HORIZONTAL).count > 1)
        warn(reader->context, "%s: only the first of its horizontal layouts is read",
             assembly->title);
    if (parts_of(parts, variant.canted, PART_CANT).count > 1)
        warn(reader->context, "%s: only the first of its cant layouts is read", assembly->title);
    if (variant.canted && variant.canted != variant.named)
        note(reader->context, "Took the cant of \"%s\" from its child alignment \"%s\".",
             assembly->track.name, name_of(reader, variant.canted));
}

static bool read_variant(IfcReader *reader, ChildVariant variant)
{
    const IfcPartIndex *parts = &reader->parts;
    const Entity *layout = part_of(parts, variant.planned, PART_HORIZONTAL);
    const Entity *cant = part_of(parts, variant.canted, PART_CANT);
    const Entity *const owners[] = {variant.named, variant.planned, layout, variant.canted};
    Placement placement;
    TRY(check_parts(reader, variant.planned) && check_parts(reader, variant.named));
    if (!layout)
        return true;
    tell_of_layouts(reader, variant);
    reader->assembly.start = reader->frame.length * start_distance(layout);
    TRY(place_plan(reader, variant.planned, layout, &placement));
    TRY(read_ifc_stations(reader, owners, COUNT_OF(owners)));
    TRY(!cant || read_ifc_cant(reader, cant, start_distance(layout)) ||
        assembly_drop_cant(&reader->assembly));
    return read_ifc_plan(reader, layout, placement);
}

static bool add_variant(IfcReader *reader, ChildVariant variant)
{
    assembly_begin(&reader->assembly, name_of(reader, variant.named));
    return assembly_end(&reader->assembly, read_variant(reader, variant));
}

static bool has_plan(const IfcReader *reader, const Entity *alignment)
{
    return part_of(&reader->parts, alignment, PART_HORIZONTAL) != NULL;
}

static bool is_cant_variant(const IfcReader *reader, const Entity *child)
{
    return !has_plan(reader, child) && part_of(&reader->parts, child, PART_CANT);
}

/* One without cant takes that of its first child, and answers to its name too. Each further cant
 * makes a track of its own. */
static bool add_family(IfcReader *reader, const Entity *parent)
{
    IfcParts children = parts_of(&reader->parts, parent, PART_CHILD);
    const Entity *canted = part_of(&reader->parts, parent, PART_CANT) ? parent : NULL;
    for (size_t i = 0; i < children.count && !canted; i++)
        if (is_cant_variant(reader, children.items[i].entity))
            canted = children.items[i].entity;
    const char *track = reader->assembly.file->track;
    bool is_asked_for = canted && track && same_name(name_of(reader, canted), track);
    TRY(add_variant(reader, (ChildVariant){is_asked_for ? canted : parent, parent, canted}));
    for (size_t i = 0; i < children.count; i++) {
        const Entity *child = children.items[i].entity;
        if (child != canted && is_cant_variant(reader, child))
            TRY(add_variant(reader, (ChildVariant){child, parent, child}));
    }
    return true;
}

/* It is a variant of its parent, or only gathers its children. */
static bool needs_no_plan(const IfcReader *reader, const Entity *alignment)
{
    return has_plan(reader, part_of(&reader->parts, alignment, PART_PARENT)) ||
           (part_of(&reader->parts, alignment, PART_CHILD) &&
            !part_of(&reader->parts, alignment, PART_CANT));
}

bool read_ifc(Context *context, Pool *scratch, AlignmentFile *file)
{
    IfcReader reader = {{context, scratch, file, .total = 0}, .context = context};
    Text text;
    TRY(read_text_file(context, scratch, file->path, MAX_EXCHANGE_BYTES, &text) &&
        step_index(context, scratch, text.data, &reader.entities));
    TRY(read_ifc_units(context, file->path, &reader.entities, &reader.frame) &&
        read_ifc_map(&reader));
    if (!index_ifc_parts(scratch, &reader.entities, &reader.parts))
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < reader.entities.count; i++) {
        const Entity *entity = &reader.entities.items[i];
        if (!entity_is(entity, "IfcAlignment"))
            continue;
        if (has_plan(&reader, entity))
            TRY(add_family(&reader, entity));
        else if (!needs_no_plan(&reader, entity))
            TRY(add_variant(&reader, (ChildVariant){entity, entity, NULL}));
    }
    TRY(settle_tracks(context, &reader.assembly.tracks, file));
    return file->alignments.count ||
           FAIL(context, "it holds no IfcAlignment with a horizontal layout; export the alignment "
                         "as IFC 4.3, with its design parameters");
}

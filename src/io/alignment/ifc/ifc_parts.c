#include "io/alignment/ifc/ifc_parts.h"

#include <stdlib.h>

#define MAX_PROPERTIES 32 /* of a set; those that are read have under ten */
#define OWN_ATTRIBUTES 7  /* the first that an IfcProduct does not have */

enum { NESTED, AGGREGATED, POSITIONED, LISTED };

typedef struct {
    Pool *pool;
    const Entities *entities;
    IfcPartIndex *index;
} Indexer;

static IfcPartKind kind_of(const Entity *entity)
{
    static const struct {
        const char *type;
        IfcPartKind kind;
    } KINDS[] = {{"IfcAlignment", PART_CHILD},
                 {"IfcAlignmentHorizontal", PART_HORIZONTAL},
                 {"IfcAlignment2DHorizontal", PART_HORIZONTAL},
                 {"IfcAlignmentVertical", PART_VERTICAL},
                 {"IfcAlignment2DVertical", PART_VERTICAL},
                 {"IfcAlignmentCant", PART_CANT},
                 {"IfcAlignment2DCant", PART_CANT},
                 {"IfcAlignmentSegment", PART_SEGMENT},
                 {"IfcAlignmentHorizontalSegment", PART_SEGMENT},
                 {"IfcAlignmentCantSegment", PART_SEGMENT},
                 {"IfcAlignment2DHorizontalSegment", PART_SEGMENT},
                 {"IfcReferent", PART_REFERENT}};
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (entity_is(entity, KINDS[i].type))
            return KINDS[i].kind;
    return entity ? PART_OTHER : PART_MISSING;
}

static void add_part(const Indexer *indexer, const Entity *owner, const Entity *entity,
                     IfcPartKind kind, int bond)
{
    IfcPart part = {owner, entity, kind, bond, indexer->index->count};
    if (kind != PART_OTHER)
        (void)LIST_PUSH(indexer->pool, *indexer->index, part);
}

static void add_members(const Indexer *indexer, const Entity *owner, const char *list, int bond)
{
    IfcPartKind owner_kind = kind_of(owner);
    if (owner_kind == PART_OTHER || owner_kind == PART_MISSING)
        return;
    for (const char *item = step_first(list); item; item = step_next(item)) {
        const Entity *member = entity_at(indexer->entities, item);
        IfcPartKind kind = kind_of(member);
        if (bond == POSITIONED && kind != PART_REFERENT)
            continue;
        add_part(indexer, owner, member, kind, bond);
        if (kind == PART_CHILD && owner_kind == PART_CHILD)
            add_part(indexer, member, owner, PART_PARENT, bond);
    }
}

static void add_stationing(const Indexer *indexer, const Entity *relation)
{
    const Entity *set = entity_in(indexer->entities, relation, 5);
    if (!step_text_is(entity_value(set, 2), "Pset_Stationing"))
        return;
    for (const char *item = step_first(entity_value(relation, 4)); item; item = step_next(item)) {
        const Entity *owner = entity_at(indexer->entities, item);
        if (owner)
            add_part(indexer, owner, set, PART_STATIONING, LISTED);
    }
}

/* Before 4.3 an alignment has an Axis, which names the layouts. The first release candidate may
 * wrap it in an axis with inclination, which names the cant. */
static void add_axis(const Indexer *indexer, const Entity *alignment)
{
    const Entities *entities = indexer->entities;
    const Entity *axis = entity_in(entities, alignment, OWN_ATTRIBUTES);
    if (entity_is(axis, "IfcLinearAxisWithInclination")) {
        add_part(indexer, alignment, axis, PART_CANT, LISTED);
        axis = entity_in(entities, axis, 0);
    }
    for (int i = 0; i < 3 && entity_is(axis, "IfcAlignmentCurve"); i++) {
        const Entity *layout = entity_in(entities, axis, i);
        if (layout)
            add_part(indexer, alignment, layout, kind_of(layout), LISTED);
    }
}

/* Up to the second release candidate a layout lists its segments itself. */
static void add_listed_segments(const Indexer *indexer, const Entity *layout)
{
    int first = entity_is(layout, "IfcAlignment2DHorizontal") ? 0 : OWN_ATTRIBUTES;
    for (int i = first; i < first + 2; i++)
        add_members(indexer, layout, entity_value(layout, i), LISTED);
}

static int compare_places(const IfcPart *a, const IfcPart *b)
{
    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    return (int)a->kind - (int)b->kind;
}

static int by_place(const void *a, const void *b)
{
    const IfcPart *x = a, *y = b;
    int order = compare_places(x, y);
    order = order ? order : x->bond - y->bond;
    return order ? order : (x->order > y->order) - (x->order < y->order);
}

/* What is bound in two ways must not be doubled. Referents add up however they are bound, each
 * once. */
static void drop_second_bonds(const Indexer *indexer)
{
    IfcPartIndex *index = indexer->index;
    const Entity *first = indexer->entities->items;
    /* By entity: the last owner that it was kept for. */
    const Entity **owners = POOL_NEW(indexer->pool, const Entity *, indexer->entities->count);
    size_t kept = 0;
    for (size_t i = 0; owners && i < index->count; i++) {
        IfcPart part = index->items[i];
        const IfcPart *last = kept ? &index->items[kept - 1] : NULL;
        bool is_second = last && compare_places(last, &part) == 0 && last->bond != part.bond;
        if (part.kind == PART_REFERENT) {
            is_second = owners[part.entity - first] == part.owner;
            owners[part.entity - first] = part.owner;
        }
        if (!is_second)
            index->items[kept++] = part;
    }
    index->count = kept;
}

bool index_ifc_parts(Pool *pool, const Entities *entities, IfcPartIndex *index)
{
    static const char *const RELATIONS[] = {[NESTED] = "IfcRelNests",
                                            [AGGREGATED] = "IfcRelAggregates",
                                            [POSITIONED] = "IfcRelPositions"};
    Indexer indexer = {pool, entities, index};
    for (size_t i = 0; i < entities->count; i++) {
        const Entity *entity = &entities->items[i];
        IfcPartKind kind = kind_of(entity);
        for (int bond = NESTED; bond <= POSITIONED; bond++)
            if (entity_is(entity, RELATIONS[bond]))
                add_members(&indexer, entity_in(entities, entity, 4), entity_value(entity, 5),
                            bond);
        if (entity_is(entity, "IfcRelDefinesByProperties"))
            add_stationing(&indexer, entity);
        if (kind == PART_CHILD)
            add_axis(&indexer, entity);
        if (kind == PART_HORIZONTAL || kind == PART_CANT)
            add_listed_segments(&indexer, entity);
    }
    if (index->count)
        qsort(index->items, index->count, sizeof(IfcPart), by_place);
    drop_second_bonds(&indexer);
    return !pool->failed;
}

static size_t parts_before(const IfcPartIndex *index, const Entity *owner, IfcPartKind kind)
{
    IfcPart key = {.owner = owner, .kind = kind};
    size_t low = 0;
    size_t high = index->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_places(&index->items[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

IfcParts parts_of(const IfcPartIndex *index, const Entity *owner, IfcPartKind kind)
{
    if (!owner || !index->count)
        return (IfcParts){0};
    size_t first = parts_before(index, owner, kind);
    return (IfcParts){index->items + first, parts_before(index, owner, kind + 1) - first};
}

const Entity *part_of(const IfcPartIndex *index, const Entity *owner, IfcPartKind kind)
{
    IfcParts parts = parts_of(index, owner, kind);
    return parts.count ? parts.items->entity : NULL;
}

const Entity *segment_parameters(const Entities *entities, const Entity *segment)
{
    if (entity_is(segment, "IfcAlignment2DHorizontalSegment"))
        return entity_in(entities, segment, 3);
    return entity_is(segment, "IfcAlignmentSegment") ? entity_in(entities, segment, OWN_ATTRIBUTES)
                                                     : segment;
}

const Entity *property_in(const Entities *entities, const Entity *set, const char *name)
{
    int count = 0;
    for (const char *item = step_first(entity_value(set, 4)); item && count++ < MAX_PROPERTIES;
         item = step_next(item)) {
        const Entity *property = entity_at(entities, item);
        if (step_text_is(entity_value(property, 0), name))
            return property;
    }
    return NULL;
}

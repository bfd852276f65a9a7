/* What belongs to an alignment, in whichever way a release of IFC says so: nested, aggregated,
 * positioned, or named in an attribute. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_PARTS_H
#define TA_IO_ALIGNMENT_IFC_IFC_PARTS_H

#include "io/alignment/ifc/step_file.h"

typedef enum {
    PART_MISSING, /* a reference to an entity that is not there */
    PART_PARENT,  /* the alignment that this one is a child of */
    PART_CHILD,
    PART_HORIZONTAL,
    PART_VERTICAL,
    PART_CANT,
    PART_SEGMENT,
    PART_REFERENT,
    PART_STATIONING, /* a Pset_Stationing */
    PART_OTHER
} IfcPartKind;

typedef struct {
    const Entity *owner, *entity;
    IfcPartKind kind;
    int bond; /* nesting comes first, since only it has an order */
    size_t order;
} IfcPart;

typedef LIST(IfcPart) IfcPartIndex;

typedef struct {
    const IfcPart *items;
    size_t count;
} IfcParts;

/* False if memory ran out. */
bool index_ifc_parts(Pool *pool, const Entities *entities, IfcPartIndex *index);

/* In the file's order. Of layouts and segments that are bound in two ways, only those of one. */
IfcParts parts_of(const IfcPartIndex *index, const Entity *owner, IfcPartKind kind);

/* The first of them, or NULL. */
const Entity *part_of(const IfcPartIndex *index, const Entity *owner, IfcPartKind kind);

/* The entity that holds a segment's design parameters. */
const Entity *segment_parameters(const Entities *entities, const Entity *segment);

/* The IfcPropertySingleValue of that name in an IfcPropertySet, or NULL. Its value is the third. */
const Entity *property_in(const Entities *entities, const Entity *set, const char *name);

enum { PROPERTY_VALUE = 2, PROPERTY_UNIT = 3 };

#endif

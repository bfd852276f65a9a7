/* An IFC file as it is read. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_READER_H
#define TA_IO_ALIGNMENT_IFC_IFC_READER_H

#include "io/alignment/builder.h"
#include "io/alignment/ifc/ifc_frame.h"
#include "io/alignment/ifc/ifc_parts.h"
#include "io/alignment/ifc/step_text.h"

typedef struct {
    Assembly assembly;
    Context *context;
    Entities entities;
    IfcPartIndex parts;
    IfcFrame frame;
} IfcReader;

/* Fails if an alignment or a layout refers to a part that the file lacks. */
static inline bool check_parts(const IfcReader *reader, const Entity *owner)
{
    return !owner || !parts_of(&reader->parts, owner, PART_MISSING).count ||
           FAIL(reader->context, "#%llu nests an entity that is not there; export the file again",
                (unsigned long long)owner->id);
}

#endif

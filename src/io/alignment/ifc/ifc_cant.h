/* The cant layout of an IFC alignment. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_CANT_H
#define TA_IO_ALIGNMENT_IFC_IFC_CANT_H

#include "io/alignment/ifc/ifc_reader.h"

/* Call once the start is read. `plan_start` is the plan's StartDistAlong, in the file's unit. */
bool read_ifc_cant(IfcReader *reader, const Entity *layout, double plan_start);

#endif

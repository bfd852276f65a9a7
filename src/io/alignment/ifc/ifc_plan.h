/* The horizontal layout of an IFC alignment. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_PLAN_H
#define TA_IO_ALIGNMENT_IFC_IFC_PLAN_H

#include "io/alignment/ifc/ifc_reader.h"

/* Call once the start and the cant are read, since a Viennese bend depends on them. */
bool read_ifc_plan(IfcReader *reader, const Entity *layout, Placement placement);

#endif

/* The georeferencing of an IFC model. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_MAP_H
#define TA_IO_ALIGNMENT_IFC_IFC_MAP_H

#include "io/alignment/ifc/ifc_reader.h"

/* Sets the frame's map and the file's CRS, once the units are read. */
bool read_ifc_map(IfcReader *reader);

#endif

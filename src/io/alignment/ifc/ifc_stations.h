/* Reads the kilometrage of an IFC alignment, from referents with Pset_Stationing. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_STATIONS_H
#define TA_IO_ALIGNMENT_IFC_IFC_STATIONS_H

#include "io/alignment/ifc/ifc_reader.h"

/* From the first of the `owners` that has any; they may be NULL. Sets the assembly's start if they
 * tell it. */
bool read_ifc_stations(IfcReader *reader, const Entity *const *owners, size_t count);

#endif

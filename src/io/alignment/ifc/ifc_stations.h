/* The kilometrage of an IFC alignment, as referents with Pset_Stationing. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_STATIONS_H
#define TA_IO_ALIGNMENT_IFC_IFC_STATIONS_H

#include "io/alignment/builder.h"
#include "io/alignment/ifc/ifc_frame.h"
#include "io/alignment/ifc/ifc_model.h"

/* A referent's `link` must lead to its stationing. Sets `start` if a referent tells it. */
bool read_ifc_stations(Assembly *assembly, const Entities *entities, const IfcFrame *frame,
                       const Entity *const *referents, size_t count, double *start);

/* Adds the referents along `curve`, and lists them. */
void add_ifc_stations(IfcModel *model, int curve, const Alignment *alignment, Text *referents);

#endif

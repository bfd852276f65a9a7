/* Writes the kilometrage of an IFC alignment, as referents with Pset_Stationing. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_REFERENTS_H
#define TA_IO_ALIGNMENT_IFC_IFC_REFERENTS_H

#include "geometry/alignment.h"
#include "io/alignment/ifc/ifc_model.h"

/* Adds the referents along `curve`, and lists them. The alignment is indexed. */
void add_ifc_referents(IfcModel *model, int curve, const Alignment *alignment, Text *referents);

#endif

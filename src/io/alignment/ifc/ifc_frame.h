/* The units and the georeferencing of an IFC model. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_FRAME_H
#define TA_IO_ALIGNMENT_IFC_IFC_FRAME_H

#include "io/alignment/alignment_file.h"
#include "io/alignment/ifc/step_file.h"

/* Takes a point p in the file's unit to origin + p * axis, as complex numbers, in metres. */
typedef struct {
    Vec origin, axis;
} Placement;

typedef struct {
    double length, angle; /* the units, in m and rad */
    Placement map;
} IfcFrame;

/* Also sets the file's CRS. */
bool read_ifc_frame(Context *context, Pool *scratch, const Entities *entities, IfcFrame *frame,
                    AlignmentFile *file);

/* From a product's own coordinates to the map. */
bool place_product(Context *context, const Entities *entities, const IfcFrame *frame,
                   const Entity *product, Placement *placement);

/* Of an IfcCartesianPoint or an IfcDirection; NaN if it is neither. */
Vec ifc_vector(const Entities *entities, const char *reference);

#endif

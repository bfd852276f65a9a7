/* The units and the placements of an IFC model. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_FRAME_H
#define TA_IO_ALIGNMENT_IFC_IFC_FRAME_H

#include "geometry/vec.h"
#include "io/alignment/ifc/step_file.h"

/* Takes a point p to origin + p * axis, as complex numbers. */
typedef struct {
    Vec origin, axis;
} Placement;

typedef struct {
    double length, angle; /* the units, in m and rad */
    Placement map;        /* from the file's coordinates to metres on the map */
} IfcFrame;

/* Sets the frame's units. */
bool read_ifc_units(Context *context, const char *path, const Entities *entities, IfcFrame *frame);

/* Of a named unit, in metres or radians; NaN if it is unknown. */
double ifc_unit_size(const Entities *entities, const Entity *unit);

/* Of an IfcAxis2Placement, if it is a plain shift and turn in plan. */
bool try_read_axes(const Entities *entities, const Entity *axes, Placement *placement);

Placement placement_within(Placement outer, Placement inner);

/* Whether the two agree to a tenth of a millimetre over 100 km, if they end in metres. */
bool is_same_placement(Placement a, Placement b);

bool has_placement(const Entity *product);

/* From a product's own coordinates to the map. */
bool place_product(Context *context, const Entities *entities, const IfcFrame *frame,
                   const Entity *product, Placement *placement);

/* Of an IfcCartesianPoint or an IfcDirection; NaN if it is neither. */
Vec ifc_vector(const Entities *entities, const char *reference);

#endif

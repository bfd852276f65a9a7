/* An IFC file as it is written. Entities go by their numbers. */
#ifndef TA_IO_ALIGNMENT_IFC_IFC_MODEL_H
#define TA_IO_ALIGNMENT_IFC_IFC_MODEL_H

#include "geometry/element.h"
#include "io/alignment/ifc/step_file.h"
#include "io/alignment/ifc/step_text.h"
#include "numerics/statistics.h"

typedef struct {
    Text *text;
    int count;
    Random random; /* of the global identifiers */
    Vec origin;    /* on the map */
    int world, plan, context, placement;
} IfcModel;

/* The format gives TYPE(arguments). */
int ifc_add(IfcModel *model, const char *format, ...) PRINTF_LIKE(2);
/* An entity with a global identifier and a name, which may be NULL. The format gives the arguments
 * after the name. */
int ifc_add_rooted(IfcModel *model, const char *type, const char *name, const char *format, ...)
    PRINTF_LIKE(4);
int ifc_add_point(IfcModel *model, Vec on_map);

/* Appends an entity to a list of references. */
void ifc_list(Text *list, int entity);

#define REAL(value) step_real(value).text

/* Adds an element's IfcCurveSegments to `list`. `next` is NULL for the closing one. */
void ifc_add_geometry(IfcModel *model, const Element *element, const Element *next, Text *list);

#endif

/* Polygons and their overlay, by GEOS. */
#ifndef TA_IO_OVERLAY_AREAS_H
#define TA_IO_OVERLAY_AREAS_H

#include "base/context.h"
#include "geometry/outline.h"
#include "geometry/vec.h"

typedef struct GEOSGeom_t Area;

/* Belongs to the context's pool. Areas last until `scope` is freed; set it to a pool that is freed
 * sooner, for passing work. */
typedef struct {
    Context *context;
    struct GEOSContextHandle_HS *geos;
    Pool *scope;
    char reason[200];
} Overlay;

bool overlay_open(Context *context, Overlay **overlay);

/* All of these return NULL after recording a failure, and when given NULL. */

Area *area_from_wkb(Overlay *overlay, const unsigned char *wkb, size_t size);
/* The last point repeats the first. */
Area *area_from_ring(Overlay *overlay, const Vec *points, size_t count);
/* The area itself if it is valid. */
Area *area_repaired(Overlay *overlay, Area *area);
Area *area_union(Overlay *overlay, Area *const *areas, size_t count);
Area *area_intersection(Overlay *overlay, const Area *a, const Area *b);
Area *area_difference(Overlay *overlay, const Area *a, const Area *b);

/* In m^2; 0 for NULL. */
double area_size(const Overlay *overlay, const Area *area);

/* As long as the scope lasts. */
bool area_wkb(Overlay *overlay, const Area *area, Text *wkb);

/* Appends points along the outer rings, at most `step` apart. */
bool area_outline(Overlay *overlay, const Area *area, double step, Outline *outline);

#endif

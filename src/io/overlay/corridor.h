/* The land within given distances of alignments, with flat ends. It is kept in short tiles, so that
 * the cost of a parcel does not grow with the line. */
#ifndef TA_IO_OVERLAY_CORRIDOR_H
#define TA_IO_OVERLAY_CORRIDOR_H

#include "geometry/alignment.h"
#include "io/crs/crs.h"
#include "io/overlay/areas.h"

typedef struct Corridor Corridor;

/* The land along a part of an alignment. */
typedef struct {
    const Alignment *alignment;
    double from, to;    /* stations */
    double left, right; /* m from the axis */
} LandStrip;

typedef LIST(LandStrip) LandStrips;

/* `transform` takes the alignments' coordinates to the working CRS. */
bool corridor_make(Overlay *overlay, const LandStrips *strips, Transform transform,
                   Corridor **corridor);

/* Whether anything in the box can touch it. */
bool corridor_is_near(Corridor *corridor, Box box);

/* The part of an area that lies inside it. See areas.h. */
Area *corridor_clip(Corridor *corridor, Area *area);
Area *corridor_whole(const Corridor *corridor);

#endif

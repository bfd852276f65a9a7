/* What the user says the track is made of, by places on the map. */
#ifndef TA_FIT_HINTS_H
#define TA_FIT_HINTS_H

#include "geometry/alignment.h"
#include "levels/holds.h"

typedef struct {
    const char *track; /* the Track's own name, compared as a pointer */
    Vec ends[2];       /* on the line as it is fitted without hints, in its direction */
    bool straight;
    double curvature; /* of an arc, or NaN if it is free */
} PlacedHint;

/* In order along each track. */
typedef LIST(PlacedHint) PlacedHints;

/* The holds for those hints that lie on an alignment, which is relative to `origin`. */
bool holds_of_hints(Pool *pool, const PlacedHints *hints, const char *track, Vec origin,
                    const Alignment *alignment, Holds *holds);

#endif

/* Which part of an existing line a new one replaces, so that their corridors can be compared. */
#ifndef TA_IO_OVERLAY_REPLACEMENT_H
#define TA_IO_OVERLAY_REPLACEMENT_H

#include "io/overlay/corridor.h"

typedef struct {
    const Alignments *planned, *existing;
    Transform transform; /* from the coordinates of the existing ones to those of the planned */
    double left, right;  /* of the corridor, in m, looking along the planned ones */
} Replacement;

/* The strips of the existing alignments that lie abeam of a planned one. It tells of what either
 * has beyond the other, and fails if nothing is abeam. `path` is that of the existing ones. */
bool replaced_strips(Context *context, const Replacement *replacement, const char *path,
                     LandStrips *strips);

#endif

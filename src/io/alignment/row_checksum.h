/* The field `checksum` of an elements table, which tells a reader what has been edited since the
 * row was written: as in "f1a2b3c4dp5e6f7a8b+cant". */
#ifndef TA_IO_ALIGNMENT_ROW_CHECKSUM_H
#define TA_IO_ALIGNMENT_ROW_CHECKSUM_H

#include "geometry/alignment.h"

typedef struct {
    bool is_known;       /* false for a row that was typed, or stored by release 1.0 */
    bool is_reshaped;    /* its length, radii or shape have changed */
    bool is_moved;       /* its start or its azimuth have changed, or been emptied */
    bool has_cant_layer; /* that layer held more than cant_start and cant_end */
} RowHistory;

/* Whether cant_start and cant_end leave out a ramp, the gauge or the rotation point. */
bool needs_cant_layer(const Alignment *alignment);

NumberText row_checksum(const Element *element, bool has_cant_layer);

/* `element` is as its row has it, with NaN for an empty place. */
RowHistory row_history(const char *checksum, const Element *element);

#endif

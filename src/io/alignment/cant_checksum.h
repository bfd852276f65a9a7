/* The layer `cant` and the columns cant_start and cant_end say one thing twice. A checksum in the
 * layer tells a reader which of the two has been edited since they were written. */
#ifndef TA_IO_ALIGNMENT_CANT_CHECKSUM_H
#define TA_IO_ALIGNMENT_CANT_CHECKSUM_H

#include "io/alignment/cant_columns.h"

/* "e" and eight digits for the elements; then, if their columns hold the whole line, "c" and eight
 * for the line. Stored files depend on how it is computed. */
NumberText cant_checksum(const Alignment *alignment);

/* Whether the elements have the stations, lengths, hands and cants that it was computed from. */
bool has_same_elements(const char *checksum, const Alignment *alignment, const CantCells *cells);

/* Whether the line is as it was written, and said nothing then that the columns did not. */
bool is_mere_copy(const char *checksum, const CantLine *line);

/* Whether cant_start and cant_end hold all of the line, but for its gauge and rotation point. */
bool can_columns_hold(const Alignment *alignment);

#endif

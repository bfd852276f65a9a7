/* Alignments in the formats of CAD and BIM. What a format cannot hold is warned of. */
#ifndef TA_IO_ALIGNMENT_EXCHANGE_H
#define TA_IO_ALIGNMENT_EXCHANGE_H

#include "io/alignment/alignment_file.h"

#define MAX_EXCHANGE_BYTES ((size_t)256 << 20)

/* For read_alignments. They leave the index unbuilt. */
bool read_landxml(Context *context, Pool *scratch, AlignmentFile *file);
bool read_ifc(Context *context, Pool *scratch, AlignmentFile *file);

/* The text's pool records a want of memory. */
typedef bool (*ExchangeWriter)(Context *context, const Alignments *alignments, Crs crs, Text *text);
bool write_landxml(Context *context, const Alignments *alignments, Crs crs, Text *text);
bool write_ifc(Context *context, const Alignments *alignments, Crs crs, Text *text);
bool write_dxf(Context *context, const Alignments *alignments, Crs crs, Text *text);

/* Both formats want one. */
static inline const char *exchange_name(const Alignment *alignment)
{
    return alignment->name ? alignment->name : "axis";
}

#endif

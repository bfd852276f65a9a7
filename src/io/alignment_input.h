/* Reads alignments from an elements table, LandXML or IFC. */
#ifndef TA_IO_ALIGNMENT_INPUT_H
#define TA_IO_ALIGNMENT_INPUT_H

#include "geometry/alignment.h"
#include "io/crs.h"
#include "io/host.h"

#define MAX_ELEMENTS 1000000
#define MAX_TRACKS 10000

typedef struct {
    const char *path;
    Alignments alignments; /* indexed; at least one */
    Crs crs;
} AlignmentFile;

/* `crs` names the CRS where the file has none, and `track` picks one alignment; both may be NULL.
 * Joints that do not close are reported, never mended. */
bool read_alignments(Context *context, const char *input, const char *crs, const char *track,
                     AlignmentFile *file);

/* For read_alignments. It leaves the index unbuilt. */
bool read_element_table(Context *context, Pool *scratch, Source source, AlignmentFile *file);

#endif

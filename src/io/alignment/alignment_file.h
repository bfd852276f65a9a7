/* The alignments of one file, as its reader fills them in. */
#ifndef TA_IO_ALIGNMENT_ALIGNMENT_FILE_H
#define TA_IO_ALIGNMENT_ALIGNMENT_FILE_H

#include "geometry/alignment.h"
#include "io/crs/crs.h"
#include "io/gdal_session.h"

#define MAX_ELEMENTS 1000000
#define MAX_TRACKS 10000

typedef struct {
    const char *path;
    const char *track;      /* the name or number of the one that is asked for, or NULL */
    const char *stated_crs; /* by the user, or NULL */
    bool is_to_rechain;
    Alignments alignments; /* indexed; at least one */
    Crs crs;
    double unit; /* m, that the file states for its coordinates; or 0 */
} AlignmentFile;

/* For messages: the file, and the track if it has a name. */
static inline const char *track_title(Pool *pool, const AlignmentFile *file,
                                      const Alignment *alignment)
{
    return alignment->name ? format_new(pool, "%s, track \"%s\"", file->path, alignment->name)
                           : file->path;
}

#endif

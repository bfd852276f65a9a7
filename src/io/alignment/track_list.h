/* The alignments that an exchange file lists, read or not, and what is said of them. */
#ifndef TA_IO_ALIGNMENT_TRACK_LIST_H
#define TA_IO_ALIGNMENT_TRACK_LIST_H

#include "geometry/rounded_joints.h"
#include "io/alignment/alignment_file.h"

/* What an alignment may have that is not read; flags that add up. */
typedef enum { UNREAD_PROFILE = 1, UNREAD_SPEEDS = 2, UNREAD_SECTIONS = 4 } UnreadPart;

/* What is said once for the whole file. */
typedef struct {
    size_t empty; /* elements of no length */
    unsigned unread;
    ClosedJoints closed;
} TrackRemarks;

/* A run of the context's warnings or notes. */
typedef struct {
    size_t first, end;
} MessageRun;

typedef struct {
    const char *name;
    const char *fault; /* why it was not read, or NULL */
    bool is_empty;     /* it lists no element, and takes no number */
    MessageRun warnings, notes;
    TrackRemarks remarks;
} ListedTrack;

typedef LIST(ListedTrack) ListedTracks;

/* Once all are listed, and no message has followed them. Fails if the track that is asked for was
 * not read, or none was. Otherwise says what was left out, and drops what was said of tracks that
 * are not asked for. A number in the file's `track` counts unread ones, and becomes a name. */
bool settle_tracks(Context *context, const ListedTracks *tracks, AlignmentFile *file);

#endif

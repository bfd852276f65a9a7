/* Decides which stretches of which runs lie on the same track. */
#ifndef TA_SURVEY_RUNS_SHARING_H
#define TA_SURVEY_RUNS_SHARING_H

#include "survey/runs/matching.h"

typedef LIST(RunPiece) RunPieces;

static inline uint16_t run_of(const RunPiece *piece)
{
    return piece->points.points[0].run;
}

/* The pieces on one track, all turned the same way, and a rough line along the whole of them. */
typedef struct {
    RunPieces pieces;
    Trace spine;
} Bundle;

typedef struct {
    LIST(Bundle) bundles;
    RunPieces strays;    /* too short to be compared with anything; they have no trace */
    size_t partings;     /* places where a run leaves the track of another */
    bool has_close_call; /* runs were kept apart that lie nearer than OTHER_TRACK */
} Sharing;

/* Makes the piece's trace, and adds it to `pieces` or to the strays. False if memory ran out. */
bool add_piece(Pool *pool, RunPiece piece, RunPieces *pieces, Sharing *sharing);

/* Cuts the pieces where they change tracks, and may reverse their points in place. */
bool share_tracks(Context *context, Pool *pool, RunPieces pieces, Sharing *sharing);

#endif

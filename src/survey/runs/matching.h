/* Sets a piece of a run against the rough line of a track: where it lies on it, where it runs on
 * beyond what is known of it, and where it leaves it. */
#ifndef TA_SURVEY_RUNS_MATCHING_H
#define TA_SURVEY_RUNS_MATCHING_H

#include "survey/runs/trace.h"

/* m across. Tracks are 3 m apart or more, less the error of the runs on them. */
#define OTHER_TRACK 2.8
#define SAME_TRACK 2.25 /* m; midway between runs that surely share a track and two tracks */

/* A cleaned stretch of one run, without a jump. */
typedef struct {
    Track points;
    double noise; /* white, of one point, m */
    Trace trace;
    bool is_turned; /* its points are against the order in which they were surveyed */
} RunPiece;

typedef enum {
    NODE_AWAY,
    NODE_SHARED,
    NODE_FILLS /* where the spine is open */
} NodeKind;

typedef struct {
    NodeKind kind;
    size_t slot;  /* the node of the spine before which it fills in */
    double shift; /* to the left of the spine, by the shared nodes beside it */
} NodeVerdict;

/* A piece against a spine. */
typedef struct {
    const Trace *spine;
    const RunPiece *piece;
    Abeam *places;
    NodeVerdict *verdicts;
    size_t count;
    bool is_close_call; /* a long stretch is only just too far off to be shared */
} RunMatch;

/* First turns the piece the way of the spine. Both are false if memory ran out. */
bool match_piece(Pool *pool, const Trace *spine, RunPiece *piece, RunMatch *match);
/* Reverses its points in place. */
bool turn_round(Pool *pool, RunPiece *piece);

/* Where each node of a piece is on the spine. NULL if memory ran out. */
Abeam *follow_spine(Pool *pool, const Trace *spine, const Trace *trace);

#endif

/* Makes one line of points for each track that several runs went over. */
#ifndef TA_SURVEY_RUNS_MERGING_H
#define TA_SURVEY_RUNS_MERGING_H

#include "survey/track.h"

typedef struct {
    Track track;      /* in order along it, each point moved by the bias and drift of its run */
    size_t runs;      /* that have a stretch on it */
    double spread;    /* between the mean moves of the two that lie farthest apart, m */
    double width;     /* the greatest distance between two of them at one place, m */
    double drift;     /* the largest departure of a move from the mean of its stretch, m */
    uint16_t drifter; /* the run that has it */
} Merged;

typedef struct {
    LIST(Merged) tracks;  /* in the order of their first points */
    size_t partings;      /* places where a run leaves the track of another */
    bool has_close_call;  /* runs were kept apart that lie too near for two tracks */
    size_t strays;        /* points set aside, as their run or stretch is too short or too poor */
    uint32_t first_stray; /* a record */
} Merging;

/* Takes a track whose runs are numbered and follow each other, and leaves it as it is. There are
 * no tracks if no run follows one. The result lives in the context's pool. */
bool merge_runs(Context *context, const Track *track, Merging *merging);

#endif

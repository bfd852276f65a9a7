/* Puts surveyed points in order along their track. A sound order is left as it is. */
#ifndef TA_SURVEY_ORDERING_ORDER_H
#define TA_SURVEY_ORDERING_ORDER_H

#include "survey/track.h"

#define MAX_RUNS 65535 /* that a point can number */

/* A record's time or number, or NaN. */
typedef double (*Sequence)(const void *data, uint32_t record);

typedef struct {
    bool shuffled;
    bool undirected; /* nothing told the direction, so it runs eastwards */
    bool rejoined;   /* whole stretches changed places */
    size_t runs;
} Ordering;

/* Numbers the runs, and orders each by itself. */
bool order_track(Context *context, Track *track, Sequence sequence, const void *data,
                 Ordering *ordering);

#endif

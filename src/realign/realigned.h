/* The best line that was found for a task, lawful or not. */
#ifndef TA_REALIGN_REALIGNED_H
#define TA_REALIGN_REALIGNED_H

#include "realign/request/audit.h"
#include "realign/solver/sketch.h"
#include "realign/solver/witnesses.h"

typedef struct {
    Sketch sketch; /* if it is lost, there is nothing else */
    Rating score;
    Alignment alignment;
    CantLine carried_cant; /* the start's, moved onto it */
    Traffic traffic;       /* that it is designed for and checked by, if the task has any */
    size_t *heirs;         /* per element of the start: the one that lies in its place */
    const Witness *witnesses;
    Audit audit;
} Realigned;

static inline bool meets_request(const Realigned *result)
{
    return !is_sketch_lost(&result->sketch) && is_lawful(&result->audit);
}

static inline const Traffic *traffic_of_result(const Realigned *result)
{
    return result->sketch.demands.traffic ? &result->traffic : NULL;
}

#endif

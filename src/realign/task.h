/* What realigning one line is given, and what it finds. */
#ifndef TA_REALIGN_TASK_H
#define TA_REALIGN_TASK_H

#include "design/kinematics.h"
#include "realign/draft.h"
#include "realign/witnesses.h"

typedef struct {
    const Alignment *start;
    const Lock *locks; /* per element of the start */
    Existing existing; /* at least two points */
    Witnesses witnesses;
    size_t constraint_count;
    Pose ends[2];
    bool tied;
    bool impatient;                  /* only whether it fits is of interest */
    const Traffic *traffic;          /* or NULL */
    double radius_step, length_step; /* m, or NaN */
} Realignment;

typedef struct {
    double lost_at; /* as in Demands; unless it is NaN, there is no alignment */
    Alignment alignment;
    CantLine carried_cant; /* the start's, moved onto it */
    Verdict *verdicts;     /* per constraint */
    double tie_misses[2];  /* m, with a heading counted over 100 m */
    double pin_miss, pin_station;
    size_t failed_checks;
    Finding first_failure;
    size_t conflicts; /* of all these kinds together */
} Realigned;

#endif

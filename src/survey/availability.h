/* The availability of a position within an error threshold (Koc and Specht). */
#ifndef TA_SURVEY_AVAILABILITY_H
#define TA_SURVEY_AVAILABILITY_H

#include "base/context.h"

typedef struct {
    double time; /* s, rising */
    bool up;
} FixEpoch;

/* The epochs [first, end); none in a spell without any record. */
typedef struct {
    size_t first, end;
    double start, duration; /* s */
    bool up;
} Spell;

typedef struct {
    LIST(Spell) spells;
    size_t counts[2];   /* of the spells down, and up */
    double means[2];    /* their mean durations, s; NaN if there are none */
    double coefficient; /* mean up over mean up plus mean down */
    double share;       /* of the time that is up: the same, if as many spells are up as down */
} Availability;

/* Each epoch lasts until the next; missing ones are down. False if memory ran out. */
bool measure_availability(Pool *pool, const FixEpoch *epochs, size_t count,
                          Availability *availability);

/* D(t): the probability of being up at a time after being up, for exponential spells. */
double availability_after(const Availability *availability, double time);

#endif

/* What a report is made from. */
#ifndef TA_REPORT_CONTENTS_H
#define TA_REPORT_CONTENTS_H

#include "design/limits.h"
#include "geometry/alignment.h"
#include "report/records.h"

typedef struct {
    const char *name, *value;
} Fact;

/* The highest speed of a whole line. The rest is NULL if nothing limits it. */
typedef struct {
    double speed; /* km/h */
    const char *quantity, *track;
    double station;
    const char *kilometrage, *place;
} RulingSpeed;

typedef struct {
    bool is_known;
    bool has_cant; /* some curve has its own */
    RulingSpeed present, best;
    size_t failing_curves; /* at any speed */
} Rulings;

typedef struct {
    bool is_polish;
    const char *title; /* the user's, or NULL */
    const char *task, *subtitle;
    Records records;
    Alignments alignments;  /* may be empty */
    const LimitSet *limits; /* of the checks, or NULL */
    const char *speed;      /* of the checks, in km/h; by section, a range; or NULL */
    bool lacks_speed;       /* somewhere */
    Messages unchecked;     /* quantities that had no limit */
    Messages remarks;       /* of the limit set */
    Rulings rulings;
    bool cant_is_proposed;
    Messages warnings; /* those that no layer tells of */
    const char *command, *summary;
    LIST(Fact) facts; /* needed to repeat the run */
} Report;

#endif

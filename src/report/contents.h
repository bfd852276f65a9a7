/* What a report is made from. */
#ifndef TA_REPORT_CONTENTS_H
#define TA_REPORT_CONTENTS_H

#include "design/limits.h"
#include "geometry/alignment.h"
#include "report/records.h"

typedef struct {
    const char *name, *value;
} Fact;

typedef struct {
    bool is_polish;
    const char *title; /* the user's, or NULL */
    const char *task, *subtitle;
    Records records;
    Alignments alignments;  /* may be empty */
    const LimitSet *limits; /* of the checks, or NULL */
    const char *speed;      /* of the checks, in km/h; by section, a range */
    bool cant_is_proposed;
    Messages warnings; /* those that no layer tells of */
    const char *command, *summary;
    LIST(Fact) facts; /* needed to repeat the run */
} Report;

#endif

/* One self-contained web page about a run. */
#ifndef TA_REPORT_REPORT_H
#define TA_REPORT_REPORT_H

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
    double speed;           /* of the checks */
    bool cant_is_proposed;
    Messages warnings; /* those that no layer tells of */
    const char *command, *summary;
    LIST(Fact) facts; /* needed to repeat the run */
} Report;

/* The text's pool records a want of memory. */
bool render_report(Context *context, const Report *report, Text *html);

#endif

/* A survey as it was read: its tracks, and what else each record holds. */
#ifndef TA_IO_SURVEY_SURVEY_H
#define TA_IO_SURVEY_SURVEY_H

#include "io/survey/columns.h"
#include "survey/drawing/linework.h"

#define MAX_SURVEY_POINTS 100000000 /* about 6.5 GB in a fit, and records stay within 32 bits */

typedef struct SurveyFile {
    const char *path, *row_word;
    uint32_t first; /* of its records */
} SurveyFile;

typedef struct {
    const char *path;
    Crs crs;
    /* A point that only has a heading and a distance is at NaN. */
    LIST(Track) tracks;
    size_t count; /* of records */
    /* By record; empty where the survey has no such column. */
    LIST(uint32_t) rows;
    LIST(uint32_t) pieces; /* of drawn lines */
    LIST(const char *) texts[TEXT_ROLES];
    LIST(double) numbers[ATTRIBUTE_ROLES];
    LIST(unsigned char) fix_kinds; /* FixKind; it may stop short of the last record */
    const char *row_word;
    /* Of drawn lines only. */
    LIST(uint32_t) arcs;     /* by record, as in Linework; empty if there are no true arcs */
    LIST(Circle) circles;    /* of those arcs */
    Crs drawn_crs;           /* the one that they were drawn in, if it is stated */
    const char **groups;     /* by track, once they are ordered: what each is a chain of */
    LIST(TrackPoint) unused; /* vertices that are then in no track */
    /* Of several runs only. */
    LIST(SurveyFile) files; /* empty unless there are several; `path` then names them all */
    Vec *surveyed;          /* by record, where runs were moved onto each other; otherwise NULL */
} Survey;

/* NULL and NaN where a record has no such value. */
const char *survey_text(const Survey *survey, Role role, uint32_t record);
double survey_number(const Survey *survey, Role role, uint32_t record);
/* FIX_EXACT where nothing is said against it. */
FixKind survey_fix_kind(const Survey *survey, uint32_t record);
/* The file that a record came from. */
SurveyFile survey_file(const Survey *survey, uint32_t record);

#endif

/* Reads a survey from any file into tracks, in the working CRS and in the order of the file. */
#ifndef TA_IO_SURVEY_INPUT_H
#define TA_IO_SURVEY_INPUT_H

#include "io/columns.h"
#include "survey/linework.h"

#define MAX_SURVEY_POINTS 100000000

/* NULL where not given. */
typedef struct {
    const char *crs, *output_crs, *columns, *where, *group_by;
    Crs working; /* that of an input read earlier, if any; it outranks output_crs */
} SurveyRequest;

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

bool read_survey(Context *context, const char *input, const SurveyRequest *request, Survey *survey);

/* NULL and NaN where a record has no such value. */
const char *survey_text(const Survey *survey, Role role, uint32_t record);
double survey_number(const Survey *survey, Role role, uint32_t record);
/* The file that a record came from. */
SurveyFile survey_file(const Survey *survey, uint32_t record);

#endif

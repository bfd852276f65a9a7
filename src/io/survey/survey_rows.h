/* The rows of a table as surveyed points, in the file's own coordinates. */
#ifndef TA_IO_SURVEY_SURVEY_ROWS_H
#define TA_IO_SURVEY_SURVEY_ROWS_H

#include "io/survey/survey.h"

typedef struct {
    LIST(TrackPoint) points;   /* by record */
    LIST(const char *) groups; /* likewise, if there is a column for them */
} SurveyRows;

/* Also fills the survey's attributes. */
bool read_survey_rows(Table *table, const Columns *columns, int group_column, Survey *survey,
                      SurveyRows *rows);

/* Adds a record with the attributes of another. False if memory ran out. */
bool copy_record(Pool *pool, Survey *survey, uint32_t record);

#endif

/* An algorithm's survey, read as its options say. */
#ifndef TA_STAGES_SURVEY_SURVEY_STAGE_H
#define TA_STAGES_SURVEY_SURVEY_STAGE_H

#include "engine/output.h"
#include "io/survey/survey_input.h"

#define LISTED_TRACKS 5 /* that get the same warning; the rest are counted */

/* In the order of the file, with points at NaN where only dead reckoning can place them. The first
 * input that is read sets the working CRS. */
bool take_raw_survey(Run *run, size_t input, Survey *survey);

/* Runs a task for every track, in parallel; `done` says for which it succeeded. A track that is
 * unfit is left out with a warning, unless all are. */
bool for_each_track(Run *run, const Survey *survey, Task task, void *data, bool **done);

/* What a survey carries through to outputs. */
#define RECORD_FIELDS                                                                              \
    {"name", FIELD_TEXT, NULL, "The point's name in the survey."},                                 \
        {"time", FIELD_TEXT, NULL, "As in the survey."},                                           \
    {                                                                                              \
        "height", FIELD_REAL, "m", "As in the survey."                                             \
    }
#define STATUS_FIELD                                                                               \
    {                                                                                              \
        "status", FIELD_TEXT, NULL,                                                                \
            "used, outlier, poor_fix (by the receiver's word), unused (on no stretch that can be " \
            "followed) or ignored (by a hint)."                                                    \
    }

void put_record(Run *run, const Survey *survey, uint32_t record);

/* Adds the number of points of each status to the summary. */
void sum_up_points(Run *run, const size_t counts[POINT_STATUS_COUNT]);

#endif

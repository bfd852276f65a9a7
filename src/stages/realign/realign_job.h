/* One run of `realign`, and its steps. */
#ifndef TA_STAGES_REALIGN_REALIGN_JOB_H
#define TA_STAGES_REALIGN_REALIGN_JOB_H

#include "engine/run.h"
#include "realign/realigned.h"
#include "stages/fit/survey_fit.h"

typedef struct {
    Run *run;
    SurveyFit fitting;
    Constraints constraints;
    const Constraint *overall; /* that of --max-slew, among them; or NULL */
    Alignments starts;
    bool has_given_start;
    bool leaves_track; /* some that is surveyed lies beside no start */
    /* These have one for each start, once it is realigned. */
    Realignment *tasks;
    Realigned *realigned;
    Alignments results;
} RealignJob;

extern const Option START, MAX_SLEW, CONSTRAINTS, ROUND_RADIUS, ROUND_LENGTH, FREE_ENDS,
    KEEP_SEQUENCE, HIGHEST_SPEED, BEST_ATTEMPT;
extern const Layer CONSTRAINTS_LAYER, CHANGES_LAYER, CONFLICTS_LAYER, SECTIONS_LAYER;

/* Reads the inputs, and makes the tasks. */
bool take_request(RealignJob *job);

/* Always fails: with what gives way on one line, where and by how much, and with what would fit. */
bool refuse_line(const RealignJob *job, size_t index);

/* Each writes its layer if it is wanted and has anything to tell, and adds to the summary. */
bool write_moves(RealignJob *job);
bool write_changes(const RealignJob *job);
bool write_found_speeds(const RealignJob *job);
bool write_conflicts(const RealignJob *job);
/* With the verdict on the whole request. */
bool write_constraints(const RealignJob *job);

/* For messages: "track NAME, km 1+234.00", with the name only where there are several. */
const char *where_text(const RealignJob *job, const Alignment *line, double station);

#endif

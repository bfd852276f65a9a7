/* What the checks came to, and what they did not cover. */
#ifndef TA_STAGES_DESIGN_VERDICT_H
#define TA_STAGES_DESIGN_VERDICT_H

#include "design/finding.h"
#include "engine/run.h"

/* Start from new_check_tally(). */
typedef struct {
    size_t checks, failures;
    double speeds[2]; /* km/h; the lowest and the highest that anything is judged at, or NaN */
    bool lacks_speed; /* somewhere */
    bool has_limit[QUANTITY_COUNT], lacks_limit[QUANTITY_COUNT];
} CheckTally;

static inline CheckTally new_check_tally(void)
{
    return (CheckTally){.speeds = {NAN, NAN}};
}

void count_finding(CheckTally *tally, const Finding *finding);

/* Notes the speeds that are asked for between two stations, also where nothing is measured. */
void count_speeds(CheckTally *tally, const Traffic *traffic, double from, double to);

/* In the summary, the JSON and the report. */
void give_verdict(Run *run, const CheckTally *tally, const Traffic *traffic);

/* Likewise: the quantities that had no limit, and the remarks of the sets. False if memory ran out.
 */
bool give_caveats(Run *run, const CheckTally *tally, const Traffic *by_track, size_t tracks);

#endif

#include "stages/alignment/comparison_stage.h"

#include "survey/cleaning/clean.h"
#include "survey/ordering/order.h"
#include "survey/runs/merging.h"

#include <string.h>

#define NOTABLE_SPREAD 0.02 /* m between runs; about what one pass of a tamper corrects */

const Option MAX_DISTANCE = {
    "max-distance",
    "Farthest point",
    OPTION_REAL,
    .help = "A point farther from the alignment belongs to something else, and is marked unused.",
    .unit = "m",
    .least = 0.001,
    .most = 100000,
    .fallback = "50",
    .advanced = true};

static double no_sequence(const void *data, uint32_t record)
{
    (void)data;
    (void)record;
    return NAN;
}

/* What ordering and cleaning a copy of the track found out about a record. */
typedef struct {
    uint16_t run;
    bool is_spike;
} RecordRole;

static void record_findings(const Track *track, RecordRole *findings)
{
    for (const TrackPoint *point = track->points; point < track->points + track->count; point++)
        findings[point->record] =
            (RecordRole){.run = point->run, .is_spike = point->status == POINT_OUTLIER};
}

static bool examine(Context *trial, Track *copy, RecordRole *findings, double *spread)
{
    Ordering ordering;
    Merging merging;
    TRY(order_track(trial, copy, no_sequence, NULL, &ordering));
    if (ordering.runs == 1) {
        TRY(clean_track(trial, copy, &(Cleaned){0}));
        record_findings(copy, findings);
        return true;
    }
    TRY(merge_runs(trial, copy, &merging));
    for (size_t i = 0; i < merging.tracks.count; i++) {
        record_findings(&merging.tracks.items[i].track, findings);
        *spread = greater(*spread, merging.tracks.items[i].width);
    }
    return true;
}

/* Points that follow no track stay as they are. */
static bool mark_points(Context *context, Track *track, RecordRole *findings, double *spread)
{
    Context trial = {.parent = context, .quiet = context->quiet};
    Track copy = {NULL, POOL_NEW(&trial.pool, TrackPoint, track->count), track->count};
    if (!copy.points)
        return FAIL_MEMORY(context);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    (void)examine(&trial, &copy, findings, spread);
    for (TrackPoint *point = track->points; point < track->points + track->count; point++) {
        point->status = findings[point->record].is_spike ? POINT_OUTLIER : point->status;
        point->run = findings[point->record].run;
    }
    return end_trial(&trial);
}

bool take_compared_survey(Run *run, size_t input, Survey *survey)
{
    TRY(take_raw_survey(run, input, survey) && place_points(run, survey, &(Reckonings){0}));
    RecordRole *findings = POOL_NEW(&run->context.pool, RecordRole, survey->count);
    double spread = 0;
    if (!findings)
        return FAIL_MEMORY(&run->context);
    for (size_t i = 0; i < survey->tracks.count && !survey->pieces.count; i++)
        TRY(mark_points(&run->context, &survey->tracks.items[i], findings, &spread));
    if (spread > NOTABLE_SPREAD)
        warn(&run->context,
             "%s: its runs over one track lie up to %.2f m apart, and each slew includes the error "
             "of its run. For the slews of their mean, pass the survey through prepare first",
             survey->path, spread);
    return true;
}

bool check_beside(Run *run, const Survey *survey, const Alignments *alignments)
{
    double nearest = INFINITY, reach = option_number(run, &MAX_DISTANCE);
    for (const Track *track = survey->tracks.items;
         track < survey->tracks.items + survey->tracks.count; track++)
        for (size_t i = 0; i < track->count; i++) {
            Foot foot;
            const Alignment *alignment = nearest_alignment(alignments, track->points[i].at, &foot);
            if (fabs(foot.offset) <= reach && foot_overrun(alignment, foot) <= END_SLACK)
                return true;
            nearest = lesser(nearest, foot_distance(alignment, foot));
        }
    return FAIL(&run->context,
                "%s: no point lies beside the alignment, within %g m; the nearest is %.1f m from "
                "it. Check both files and their CRS, or raise --max-distance",
                survey->path, reach, nearest);
}

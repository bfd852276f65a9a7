#include "stages/alignment/comparison_stage.h"

#include "survey/cleaning/clean.h"
#include "survey/ordering/order.h"
#include "survey/other_tracks.h"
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

typedef LIST(Sighting) Sightings;

/* Fills a list for each alignment with the used points that are nearest to it. */
static bool sight_points(Run *run, Pool *pool, Survey *survey, const Alignments *alignments,
                         Sightings *sightings)
{
    Locator locator = {.alignments = alignments};
    double reach = option_number(run, &MAX_DISTANCE);
    for (Track *track = survey->tracks.items; track < survey->tracks.items + survey->tracks.count;
         track++)
        for (TrackPoint *point = track->points; point < track->points + track->count; point++) {
            Foot foot;
            const Alignment *alignment = locate(&locator, point->at, &foot);
            if (point->status == POINT_USED && fabs(foot.offset) <= reach &&
                foot_overrun(alignment, foot) <= END_SLACK)
                TRY(LIST_PUSH(pool, sightings[alignment - alignments->items],
                              ((Sighting){foot.station, foot.offset, point})));
        }
    return true;
}

/* Slews that mix two tracks belong to neither. Sets `zigzags` if they may mix two rails. */
static bool leave_other_tracks(Run *run, Survey *survey, const Alignments *alignments,
                               bool *zigzags)
{
    Context *context = &run->context;
    Pool scratch = {.owner = &context->pool};
    Sightings *sightings = POOL_NEW(&scratch, Sightings, alignments->count);
    bool done = sightings && sight_points(run, &scratch, survey, alignments, sightings);
    for (size_t i = 0; done && i < alignments->count; i++) {
        const Alignment *alignment = &alignments->items[i];
        OtherTracks others = set_aside_other_tracks(sightings[i].items, sightings[i].count);
        if (others.count)
            warn(context,
                 "%s: %zu points from km %s to %s lie on a second track, up to %.1f m from the "
                 "alignment%s%s, and are unused. The nearer track is measured; for another, pick "
                 "its points with --where",
                 survey->path, others.count, kilometrage_on(alignment, others.from).text,
                 kilometrage_on(alignment, others.to).text, others.farthest,
                 alignment->name ? " " : "", alignment->name ? alignment->name : "");
        else if (survey->tracks.count == 1)
            *zigzags |= lie_on_two_rails(sightings[i].items, sightings[i].count);
    }
    pool_free(&scratch);
    return done || FAIL_MEMORY(context);
}

static bool mark_survey(Run *run, Survey *survey, bool zigzags)
{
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
    else if (zigzags)
        warn(&run->context,
             "%s: the points jump from side to side, so their slews are not those of an axis. If "
             "they are on the two rails, make it with prepare --rails first",
             survey->path);
    return true;
}

static bool check_beside(Run *run, const Survey *survey, const Alignments *alignments)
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

bool take_compared_survey(Run *run, size_t input, const Alignments *alignments, Survey *survey)
{
    bool zigzags = false;
    return take_raw_survey(run, input, survey) && place_points(run, survey, &(Reckonings){0}) &&
           check_beside(run, survey, alignments) &&
           leave_other_tracks(run, survey, alignments, &zigzags) &&
           mark_survey(run, survey, zigzags);
}

#include "algorithms/comparing.h"

#include "survey/clean.h"
#include "survey/order.h"

#include <string.h>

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

static bool mark_spikes(Context *context, Track *track, bool *is_spike)
{
    Context trial = {.parent = context, .quiet = context->quiet};
    Track copy = {NULL, POOL_NEW(&trial.pool, TrackPoint, track->count), track->count};
    if (!copy.points)
        return FAIL_MEMORY(context);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    bool follows = order_track(&trial, &copy, no_sequence, NULL, &(Ordering){0}) &&
                   clean_track(&trial, &copy, &(Cleaned){0});
    for (size_t i = 0; i < copy.count && follows; i++)
        is_spike[copy.points[i].record] = copy.points[i].status == POINT_OUTLIER;
    for (TrackPoint *point = track->points; point < track->points + track->count; point++)
        point->status = is_spike[point->record] ? POINT_OUTLIER : point->status;
    return end_trial(&trial);
}

bool take_compared_survey(Run *run, size_t input, Survey *survey)
{
    TRY(take_raw_survey(run, input, survey) && place_points(run, survey, &(Reckonings){0}));
    bool *is_spike = POOL_NEW(&run->context.pool, bool, survey->count);
    if (!is_spike)
        return FAIL_MEMORY(&run->context);
    for (size_t i = 0; i < survey->tracks.count && !survey->pieces.count; i++)
        TRY(mark_spikes(&run->context, &survey->tracks.items[i], is_spike));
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

#include "engine/output.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/survey/antenna_stage.h"
#include "stages/survey/chord_stage.h"
#include "stages/survey/run_stage.h"
#include "stages/survey/survey_files.h"
#include "survey/gaps.h"

#define SAME_PLACE 1e-6   /* m, below the last digit of any survey */
#define HEADING_CHORD 2.0 /* m; enough to tell left from right */

static const Layer PREPARED_LAYER = {
    "points", GEOMETRY_POINT, "Every point, in order along the track, with what was done to it.",
    (const Field[]){
        {"seq", FIELD_INTEGER, NULL, "1, 2, ... along each track."},
        STATION_FIELD,
        POSITION_FIELDS,
        STATUS_FIELD,
        {"remark", FIELD_TEXT, NULL,
         "reckoned, duplicate, filled (along a drawn line), or stop where points pile up and count "
         "for less."},
        {"run", FIELD_INTEGER, NULL,
         "1, 2, ...; the next begins with a file, or where the survey turns back or restarts."},
        {"shift", FIELD_REAL, "m",
         "Move to the axis for offset, lean and the run's error, positive to the left."},
        {"weight", FIELD_REAL, NULL, "Relative, from the stated accuracy."},
        {"row", FIELD_INTEGER, NULL, "In the input."},
        TRACK_FIELD,
        RECORD_FIELDS,
        {"code", FIELD_TEXT, NULL, "As in the survey."},
        {"stated_fix", FIELD_TEXT, NULL, "As in the survey."},
        {"accuracy", FIELD_REAL, "m", "As in the survey."},
        {"source", FIELD_TEXT, NULL, "The file, where there are several."},
        {0}}};

static const Layer GAPS_LAYER = {
    "gaps", GEOMETRY_LINE, "Stretches without a usable fix.",
    (const Field[]){{"kind", FIELD_TEXT, NULL, "gap, or reckoned where dead reckoning fills it."},
                    {"station", FIELD_REAL, "m", "Of the start."},
                    {"length", FIELD_REAL, "m", "Along the track."},
                    {"points", FIELD_INTEGER, NULL, "Rejected or reckoned in it."},
                    {"misclosure", FIELD_REAL, "m", "Of the dead reckoning, before it was spread."},
                    TRACK_FIELD,
                    {0}}};

typedef struct {
    Run *run;
    Survey survey;
    Reckonings reckonings;
    Measured *tracks;
    double *moves;
    size_t gaps;
} Job;

static const char *remark_on(const Track *track, size_t index)
{
    const TrackPoint *point = &track->points[index];
    if (point->reckoned)
        return "reckoned";
    if (index > 0 && vec_distance(point->at, point[-1].at) < SAME_PLACE)
        return "duplicate";
    return point->share < 1 && point->status == POINT_USED ? "stop" : NULL;
}

/* To the left, from where a point was surveyed. */
static double shift_of(const Job *job, const Track *track, size_t index)
{
    const TrackPoint *point = &track->points[index];
    if (!job->survey.surveyed)
        return (option_flag(job->run, &REVERSE) ? -1 : 1) * job->moves[point->record] + 0.0;
    Vec move = vec_sub(point->at, job->survey.surveyed[point->record]);
    Vec ahead = vec_sub(chord_from(track, index, 1, HEADING_CHORD),
                        chord_from(track, index, -1, HEADING_CHORD));
    return copysign(vec_length(move), vec_cross(ahead, move));
}

static bool write_points(Job *job, const Track *track, const double *stations)
{
    Run *run = job->run;
    const Survey *survey = &job->survey;
    for (size_t i = 0; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        bool real = point->record != NO_RECORD;
        put_number(run, (double)i + 1);
        put_number(run, stations ? stations[i] : NAN);
        put_position(run, point->at);
        put_text(run, POINT_STATUS_NAMES[point->status]);
        put_text(run, real ? remark_on(track, i) : "filled");
        put_number(run, point->run + 1);
        put_number(run, real ? shift_of(job, track, i) : NAN);
        put_number(run, point->weight);
        put_number(run, real ? (double)survey->rows.items[point->record] : NAN);
        put_text(run, track->name);
        put_record(run, survey, point->record);
        put_text(run, survey_text(survey, ROLE_CODE, point->record));
        put_text(run, survey_text(survey, ROLE_FIX, point->record));
        put_number(run, survey_number(survey, ROLE_ACCURACY, point->record));
        put_text(run, survey->files.count ? survey_file(survey, point->record).path : NULL);
        TRY(end_point(run, point->at));
    }
    return true;
}

static double misclosure_at(const Job *job, uint32_t record)
{
    for (size_t i = 0; i < job->reckonings.count; i++)
        if (record >= job->reckonings.items[i].first && record <= job->reckonings.items[i].last)
            return job->reckonings.items[i].misclosure;
    return NAN;
}

/* Between two points, through any reckoned ones. */
static bool write_gap(Job *job, const Track *track, const double *stations, size_t from, size_t to)
{
    Run *run = job->run;
    LIST(Vec) line = {0};
    uint32_t reckoned = NO_RECORD;
    for (size_t i = from; i <= to; i++) {
        reckoned = track->points[i].reckoned ? track->points[i].record : reckoned;
        if (track->points[i].status == POINT_USED &&
            !LIST_PUSH(&run->context.pool, line, track->points[i].at))
            return FAIL_MEMORY(&run->context);
    }
    put_text(run, reckoned != NO_RECORD ? "reckoned" : "gap");
    put_number(run, stations[from]);
    put_number(run, stations[to] - stations[from]);
    put_number(run, (double)(to - from - 1));
    put_number(run, misclosure_at(job, reckoned));
    put_text(run, track->name);
    return end_row(run, (Geometry){.points = line.items, .count = line.count});
}

static bool find_gaps(Job *job, const Track *track, const Measured *measured)
{
    bool reckoned = false;
    for (size_t from = next_used(track, 0), i = next_used(track, from + 1); i < track->count;
         i = next_used(track, i + 1)) {
        reckoned |= track->points[i].reckoned;
        if (track->points[i].reckoned && next_used(track, i + 1) < track->count)
            continue;
        if (reckoned || is_gap(track, measured->cleaned.stride, from, i)) {
            job->gaps++;
            TRY(!wants_layer(job->run, &GAPS_LAYER) ||
                write_gap(job, track, measured->stations, from, i));
        }
        reckoned = false;
        from = i;
    }
    return true;
}

static bool clean_or_warn(Job *job)
{
    Context *context = &job->run->context;
    if (measure_survey(job->run, &job->survey, &job->tracks))
        return true;
    /* Seeing how a file was read helps most when it is no track. */
    TRY(context->status == TA_ERROR_INPUT);
    warn(context, "%s. The points are written as they were read", context->error);
    forget_failure(context);
    return true;
}

static bool write_prepared(Job *job)
{
    Run *run = job->run;
    size_t counts[POINT_STATUS_COUNT] = {0}, tracks = job->survey.tracks.count;
    TRY(!wants_layer(run, &PREPARED_LAYER) || begin_layer(run, &PREPARED_LAYER, job->survey.count));
    for (size_t i = 0; i < tracks; i++) {
        Track *track = &job->survey.tracks.items[i];
        for (size_t j = 0; j < track->count && !job->tracks[i].stations; j++)
            track->points[j].status =
                track->points[j].status == POINT_POOR_FIX ? POINT_POOR_FIX : POINT_UNUSED;
        count_statuses(track, counts);
        TRY(!wants_layer(run, &PREPARED_LAYER) ||
            write_points(job, track, job->tracks[i].stations));
    }
    TRY(!wants_layer(run, &GAPS_LAYER) || begin_layer(run, &GAPS_LAYER, 0));
    for (size_t i = 0; i < tracks; i++)
        TRY(!job->tracks[i].stations ||
            find_gaps(job, &job->survey.tracks.items[i], &job->tracks[i]));
    sum_up_points(run, counts);
    say(run, "Gaps: %zu, with %zu filled by dead reckoning.", job->gaps, job->reckonings.count);
    json_count(&run->figures, "gaps", job->gaps);
    return true;
}

static bool run_prepare(Run *run)
{
    Job job = {run, .gaps = 0};
    Alignments design = {0};
    begin_stage(&run->context, 0, 0.3);
    TRY(!option_given(run, &CANT_FROM) ||
        take_alignments(run, option_text(run, &CANT_FROM), &design));
    TRY(take_raw_survey(run, 0, &job.survey) && take_further_surveys(run, &job.survey) &&
        place_points(run, &job.survey, &job.reckonings) && order_as_surveyed(run, &job.survey));
    job.moves = POOL_NEW(&run->context.pool, double, job.survey.count);
    if (!job.moves)
        return FAIL_MEMORY(&run->context);
    /* An antenna stays on its side of the vehicle, whichever way the stations are counted. */
    TRY(centre_survey(run, &job.survey, &design, job.moves) &&
        combine_centred_runs(run, &job.survey));
    reverse_if_asked(run, &job.survey);
    TRY(clean_or_warn(&job));
    begin_stage(&run->context, 0.3, 1);
    return write_prepared(&job);
}

const Algorithm PREPARE = {
    .name = "prepare",
    .label = "Prepare a survey",
    .group = "Survey",
    .summary = "Orders, cleans and centres a survey, and shows what was done to each point.",
    .help = "Other algorithms order and clean by themselves. Use this one to check how a file is "
            "read, to make the axis from rails or antennas, or to correct antenna lean.",
    .example = "antennas.csv axis.gpkg --group-by antenna --offsets A=0.75,B=-0.75",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&GROUP_BY, &OFFSETS, &RAILS, &ANTENNA_HEIGHT, &CANT_FROM, &START_STATION,
                ARRANGING_OPTIONS},
    .layers = {&PREPARED_LAYER, &GAPS_LAYER},
    .run = run_prepare,
};

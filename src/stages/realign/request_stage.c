/* From the options and the inputs of `realign` to a task for each line. */
#include "io/demands/constraint_input.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/limit_options.h"
#include "stages/design/lock_option.h"
#include "stages/design/section_option.h"
#include "stages/fit/fit_stage.h"
#include "stages/realign/realign_job.h"

#include <stdlib.h>

#define RIVAL_TRACK 1.0 /* m by which two tracks differ in their mean distance from one start */
/* m beyond the survey's end, within which its tangent stands for the track */
#define TIE_REACH 10.0
#define USUAL_TOP_SPEED 250.0 /* km/h, where the TSI sets high-speed lines apart */
/* m; a rejected point farther from its neighbours' line is surely false */
#define MAY_BE_TRACK 1.0

const Option START = {"start", "Alignment to start from", OPTION_ALIGNMENT,
                      .help = "Such as a fit that you edited. It gives the sequence of "
                              "elements and the stations. By default, the fit."};
const Option MAX_SLEW = {
    "max-slew",  "Largest slew", OPTION_REAL, .help = "To either side, along the whole line.",
    .unit = "m", .least = 0.001, .most = 100};
const Option CONSTRAINTS = {
    "constraints", "Constraints", OPTION_LAYER,
    .help = "Points, lines or polygons, or rows with station_from and station_to, whose max_left "
            "and max_right limit the slew there, in metres. A point without them is fixed."};
const Option ROUND_RADIUS = {
    "round-radius", "Round radii to", OPTION_REAL,  .help = "Radii become multiples of this.",
    .unit = "m",    .least = 0.01,    .most = 10000};
const Option ROUND_LENGTH = {
    "round-length", "Round transitions to",
    OPTION_REAL,    .help = "The lengths of transitions become multiples of this.",
    .unit = "m",    .least = 0.01,
    .most = 1000};
const Option FREE_ENDS = {
    "free-ends", "Free ends", OPTION_FLAG,
    .help = "Do not tie the ends to the position and direction of the existing track.",
    .advanced = true};
const Option KEEP_SEQUENCE = {
    "keep-sequence", "Keep the sequence", OPTION_FLAG,
    .help = "Do not split, merge or drop elements; only add the transitions that the speed needs.",
    .advanced = true};
const Option HIGHEST_SPEED = {"highest-speed", "Find the highest speeds", OPTION_FLAG,
                              .help = "Design each curve for the highest speed that fits the slew "
                                      "limits, up to --speed or else 250 km/h."};

const char *where_text(const RealignJob *job, const Alignment *line, double station)
{
    Pool *pool = &job->run->context.pool;
    NumberText mark = kilometrage_on(line, station);
    return job->starts.count > 1 && line->name
               ? format_new(pool, "track %s, km %s", line->name, mark.text)
               : format_new(pool, "km %s", mark.text);
}

/* The survey beside one start. */
typedef struct {
    TrackPlaces used, rejected;
    double nearest, farthest; /* of its tracks' mean distances */
} SurveyBeside;

static int by_station(const void *a, const void *b)
{
    const TrackPlace *x = a, *y = b;
    if (x->station != y->station)
        return x->station < y->station ? -1 : 1;
    return (x->offset > y->offset) - (x->offset < y->offset);
}

static void sort_places(TrackPlaces *places)
{
    for (size_t i = 1; i < places->count; i++)
        if (by_station(&places->items[i - 1], &places->items[i]) > 0) {
            qsort(places->items, places->count, sizeof *places->items, by_station);
            return;
        }
}

/* Adds to `astray` the used points that lie beside no start. */
static bool place_track(RealignJob *job, const Track *track, SurveyBeside *besides, size_t *astray)
{
    Locator locator = {.alignments = &job->starts};
    for (const TrackPoint *point = track->points; point < track->points + track->count; point++) {
        Foot foot;
        const Alignment *start = locate(&locator, point->at, &foot);
        SurveyBeside *beside = &besides[start - job->starts.items];
        TrackPlaces *places = point->status == POINT_USED ? &beside->used : &beside->rejected;
        TrackPlace place = {point->at, foot.station, foot.offset, point->weight,
                            .kind = PLACE_SURVEYED};
        if (!(fabs(foot.offset) < FARTHEST_SLEW && foot_overrun(start, foot) < END_SLACK))
            *astray += point->status == POINT_USED;
        else if (point->status != POINT_IGNORED)
            TRY(LIST_PUSH(&job->run->context.pool, *places, place));
    }
    return true;
}

static void note_distance(SurveyBeside *beside, size_t first)
{
    double distance = 0;
    for (size_t i = first; i < beside->used.count; i++)
        distance += fabs(beside->used.items[i].offset) / (double)(beside->used.count - first);
    beside->nearest = first > 0 ? lesser(beside->nearest, distance) : distance;
    beside->farthest = greater(beside->farthest, distance);
}

static bool place_survey(RealignJob *job, SurveyBeside *besides)
{
    Context *context = &job->run->context;
    const Survey *survey = &job->fitting.survey;
    size_t *counts = POOL_NEW(&context->pool, size_t, job->starts.count), astray = 0;
    for (size_t t = 0; t < survey->tracks.count; t++) {
        if (!counts || !place_track(job, &survey->tracks.items[t], besides, &astray))
            return FAIL_MEMORY(context);
        for (size_t i = 0; i < job->starts.count; i++) {
            if (besides[i].used.count > counts[i])
                note_distance(&besides[i], counts[i]);
            counts[i] = besides[i].used.count;
        }
    }
    job->leaves_track |= astray > 0;
    if (astray > 0)
        warn(
            context,
            "%zu point%s beyond the alignment to start from, or over %.0f m from it; that track is "
            "not realigned",
            astray, astray == 1 ? " lies" : "s lie", FARTHEST_SLEW);
    return true;
}

static bool check_beside_start(const RealignJob *job, const Alignment *start,
                               const SurveyBeside *beside)
{
    Context *context = &job->run->context;
    const char *name = start->name ? format_new(&context->pool, " %s", start->name) : "";
    if (beside->farthest - beside->nearest > RIVAL_TRACK)
        return FAIL(context,
                    "%s: runs over several tracks lie beside the alignment%s to start from; give "
                    "only those over one, or an alignment for each",
                    job->fitting.survey.path, name);
    return beside->used.count >= 2 ||
           FAIL(context,
                "the alignment%s to start from is nowhere within %.0f m of the survey; check both "
                "files, or pick one with --track",
                name, FARTHEST_SLEW);
}

/* The fitted track abeam of an end of the start, or where the survey does not reach, the course. */
static Pose tie_for(const Alignments *fitted, const Realignment *task, int end)
{
    const Alignment *start = task->start;
    const TrackPlaces *places = &task->course.places;
    Pose own = alignment_pose(start, end ? alignment_end(start) : alignment_start(start));
    Foot foot;
    const Alignment *nearest = nearest_alignment(fitted, own.point, &foot);
    Pose pose = alignment_pose(nearest, foot.station);
    pose.heading += cos(pose.heading - own.heading) < 0 ? PI : 0;
    if (foot_overrun(nearest, foot) < TIE_REACH && fabs(foot.offset) < FARTHEST_SLEW)
        return pose;
    const TrackPlace *last = &places->items[end ? places->count - 1 : 0];
    own.point = point_beside(own, last->kind == PLACE_UNSURVEYED ? last->offset : 0);
    return own;
}

static void keep_near_rejected(const TrackPlaces *rejected, Course *course)
{
    course->rejected = (TrackPlaces){.items = rejected->items};
    for (size_t i = 0; i < rejected->count; i++) {
        TrackPlace own = rejected->items[i];
        size_t next = places_within(&course->places, own.station, own.station).first;
        next -= next == course->places.count;
        if (fabs(own.offset - course->places.items[next].offset) < MAY_BE_TRACK)
            course->rejected.items[course->rejected.count++] = own;
    }
}

static int by_value(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* With a place at both ends of every claim. */
static bool lay_claimed_course(Context *context, SurveyBeside *beside, Realignment *task)
{
    size_t count = 2 * task->claims.count, distinct = 0;
    double *edges = POOL_NEW(&context->pool, double, count + 1);
    if (!edges)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < count; i++)
        edges[i] = i % 2 ? task->claims.items[i / 2].to : task->claims.items[i / 2].from;
    qsort(edges, count, sizeof *edges, by_value);
    for (size_t i = 0; i < count; i++)
        if (distinct == 0 || edges[i] > edges[distinct - 1])
            edges[distinct++] = edges[i];
    sort_places(&beside->used);
    sort_places(&beside->rejected);
    TRY(lay_course(context, task->start, &beside->used, edges, distinct, &task->course));
    pool_release(&context->pool, beside->used.items);
    keep_near_rejected(&beside->rejected, &task->course);
    return true;
}

static bool make_task(RealignJob *job, const Alignments *fitted, SurveyBeside *beside,
                      Realignment *task)
{
    Run *run = job->run;
    Lock *locks = NULL;
    TRY(take_locks(run, task->start, job->starts.count == 1, &locks) &&
        check_beside_start(job, task->start, beside));
    for (size_t i = 0; i < job->constraints.count; i++)
        TRY(add_claims(&run->context, &job->constraints.items[i], &job->starts, task->start,
                       &task->claims));
    TRY(lay_claimed_course(&run->context, beside, task));
    task->locks = locks;
    task->ends[0] = tie_for(fitted, task, 0);
    task->ends[1] = tie_for(fitted, task, 1);
    task->tied = !option_flag(run, &FREE_ENDS);
    task->radius_step = option_number(run, &ROUND_RADIUS);
    task->length_step = option_number(run, &ROUND_LENGTH);
    task->top_speed = INFINITY;
    task->keeps_sequence = option_flag(run, &KEEP_SEQUENCE);
    task->seeks_speeds = option_flag(run, &HIGHEST_SPEED);
    return true;
}

static bool take_constraints(RealignJob *job)
{
    Run *run = job->run;
    double limit = option_number(run, &MAX_SLEW);
    Constraint everywhere = {.name = "--max-slew",
                             .ends = {-INFINITY, INFINITY},
                             .left = limit,
                             .right = limit,
                             .offset = NAN};
    if (!isnan(limit) && !LIST_PUSH(&run->context.pool, job->constraints, everywhere))
        return FAIL_MEMORY(&run->context);
    TRY(!option_given(run, &CONSTRAINTS) ||
        read_constraints(&run->context, option_text(run, &CONSTRAINTS), run->crs,
                         &job->constraints));
    job->overall = isnan(limit) ? NULL : job->constraints.items;
    return true;
}

static bool take_asked_traffic(Run *run, const Traffic **traffic)
{
    if (!option_flag(run, &HIGHEST_SPEED))
        return take_traffic(run, traffic);
    if (!option_given(run, &MAX_SLEW))
        return FAIL_USAGE(&run->context,
                          "--highest-speed needs --max-slew, within which to find it");
    double speed = option_number(run, &DESIGN_SPEED);
    return take_traffic_at(run, isnan(speed) ? USUAL_TOP_SPEED : speed, traffic);
}

static bool is_broken_off(const TrackFit *fit)
{
    for (size_t i = 0; i < fit->stretches.count; i++)
        if (fit->stretches.items[i].kind == STRETCH_NOT_FITTED)
            return true;
    return fit->parts.count == 0;
}

/* Even with a start, a fit tells which points are blunders and how the track lies at its ends. */
static bool find_track(RealignJob *job, Alignments *fitted)
{
    Run *run = job->run;
    SurveyFit *fitting = &job->fitting;
    fitting->stored = job->has_given_start ? &job->starts : NULL;
    TRY(fit_survey(run, fitting) && fitted_alignments(run, fitting, fitted));
    size_t reused = 0;
    for (size_t i = 0; i < fitting->survey.tracks.count; i++) {
        const TrackFit *fit = &fitting->tracks[i];
        for (size_t j = 0; j < fit->parts.count; j++)
            reused += fit->parts.items[j].line.is_stored;
        job->leaves_track |= !job->has_given_start && is_broken_off(fit);
    }
    if (job->has_given_start)
        note(&run->context, "%s",
             reused == fitted->count
                 ? "The start is a stored fit of this survey, so none is made again."
                 : "The start is edited or is no fit of this survey, so the survey is fitted, only "
                   "to find its blunders and the track's ends.");
    json_bool(&run->figures, "fit_reused", job->has_given_start && reused == fitted->count);
    return true;
}

bool take_request(RealignJob *job)
{
    Run *run = job->run;
    const Traffic *traffic = NULL;
    Traffic *by_track = NULL;
    Alignments fitted;
    job->has_given_start = option_given(run, &START);
    TRY(take_asked_traffic(run, &traffic) &&
        (!job->has_given_start || take_alignments(run, option_text(run, &START), &job->starts)));
    TRY(take_survey(run, 0, &job->fitting.survey) && take_constraints(job));
    TRY(find_track(job, &fitted));
    if (!job->has_given_start)
        job->starts = fitted;
    TRY(take_sections(run, traffic, &job->starts, &by_track));
    SurveyBeside *besides = POOL_NEW(&run->context.pool, SurveyBeside, job->starts.count);
    job->tasks = POOL_NEW(&run->context.pool, Realignment, job->starts.count);
    job->realigned = POOL_NEW(&run->context.pool, Realigned, job->starts.count);
    if (!besides || !job->tasks || !job->realigned)
        return FAIL_MEMORY(&run->context);
    TRY(place_survey(job, besides));
    for (size_t i = 0; i < job->starts.count; i++) {
        job->tasks[i] = (Realignment){.start = &job->starts.items[i],
                                      .traffic = by_track ? &by_track[i] : NULL};
        TRY(make_task(job, &fitted, &besides[i], &job->tasks[i]));
    }
    return true;
}

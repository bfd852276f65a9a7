#include "engine/output.h"
#include "engine/reporting.h"
#include "io/demands/constraint_input.h"
#include "realign/cant_choice.h"
#include "realign/conflicts.h"
#include "realign/demands.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/lock_option.h"
#include "stages/fit/fit_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"
#include "stages/layers/check_layers.h"
#include "stages/layers/slew_layer.h"
#include "stages/survey/survey_files.h"

#include <stdlib.h>

#define RIVAL_TRACK 1.0 /* m by which two tracks differ in their mean distance from one start */
/* m beyond the survey's end, within which its tangent stands for the track */
#define TIE_REACH 10.0

static const Option START = {"start", "Alignment to start from", OPTION_ALIGNMENT,
                             .help = "Such as a fit that you edited. It gives the sequence of "
                                     "elements and the stations. By default, the fit."};
static const Option MAX_SLEW = {"max-slew",  "Largest slew",
                                OPTION_REAL, .help = "To either side, at every point that is used.",
                                .unit = "m", .least = 0.001,
                                .most = 100};
static const Option CONSTRAINTS = {
    "constraints", "Constraints", OPTION_LAYER,
    .help = "Points, lines or polygons, or rows with station_from and station_to, whose max_left "
            "and max_right limit the slew there, in metres. A point without them is fixed."};
static const Option ROUND_RADIUS = {
    "round-radius", "Round radii to", OPTION_REAL,  .help = "Radii become multiples of this.",
    .unit = "m",    .least = 0.01,    .most = 10000};
static const Option ROUND_LENGTH = {
    "round-length", "Round transitions to",
    OPTION_REAL,    .help = "The lengths of transitions become multiples of this.",
    .unit = "m",    .least = 0.01,
    .most = 1000};
static const Option FREE_ENDS = {
    "free-ends", "Free ends", OPTION_FLAG,
    .help = "Do not tie the ends to the position and direction of the existing track.",
    .advanced = true};

static const Layer CONSTRAINTS_LAYER = {
    "constraints", GEOMETRY_POINT, "Each constraint, where the track comes nearest to its limit.",
    (const Field[]){{"name", FIELD_TEXT, NULL, "As given."},
                    STATION_FIELD,
                    {"slew", FIELD_REAL, "m", "Positive to the left."},
                    {"limit", FIELD_REAL, "m", "On that side, with the same sign."},
                    KILOMETRAGE_FIELD,
                    TRACK_FIELD,
                    {0}}};

typedef struct {
    Run *run;
    SurveyFit fitting;
    const Traffic *traffic;
    Alignments fitted, starts, results;
    Constraints constraints;
    Realigned *realigned;
} Job;

static int by_station(const void *a, const void *b)
{
    const Placed *x = a, *y = b;
    if (x->foot.station != y->foot.station)
        return x->foot.station < y->foot.station ? -1 : 1;
    return (x->point > y->point) - (x->point < y->point);
}

static bool place_track(Job *job, const Track *track, const Alignment *start, Existing *existing)
{
    Locator locator = {.alignments = &job->starts};
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1)) {
        Placed placed = {.point = &track->points[i]};
        bool beside = locate(&locator, placed.point->at, &placed.foot) == start &&
                      fabs(placed.foot.offset) < FARTHEST_SLEW &&
                      foot_overrun(start, placed.foot) < END_SLACK;
        if (beside && !LIST_PUSH(&job->run->context.pool, *existing, placed))
            return FAIL_MEMORY(&job->run->context);
    }
    return true;
}

static bool place_existing(Job *job, const Alignment *start, Existing *existing)
{
    Context *context = &job->run->context;
    const Survey *survey = &job->fitting.survey;
    double nearest = INFINITY, farthest = 0;
    for (size_t i = 0; i < survey->tracks.count; i++) {
        size_t first = existing->count;
        double distance = 0;
        TRY(place_track(job, &survey->tracks.items[i], start, existing));
        if (existing->count == first)
            continue;
        for (size_t j = first; j < existing->count; j++)
            distance += fabs(existing->items[j].foot.offset) / (double)(existing->count - first);
        nearest = lesser(nearest, distance);
        farthest = greater(farthest, distance);
    }
    if (farthest - nearest > RIVAL_TRACK)
        return FAIL(context,
                    "%s: runs over several tracks lie beside the alignment%s%s to start from; give "
                    "only those over one, or an alignment for each",
                    survey->path, start->name ? " " : "", start->name ? start->name : "");
    if (existing->count < 2)
        return FAIL(context,
                    "the alignment%s%s to start from is nowhere within %.0f m of the survey; check "
                    "both files, or pick one with --track",
                    start->name ? " " : "", start->name ? start->name : "", FARTHEST_SLEW);
    qsort(existing->items, existing->count, sizeof *existing->items, by_station);
    return true;
}

/* The fitted track abeam of an end of the start, or that end itself where the survey does not
 * reach. */
static Pose tie_for(const Job *job, Pose end)
{
    Foot foot;
    const Alignment *fitted = nearest_alignment(&job->fitted, end.point, &foot);
    Pose pose = alignment_pose(fitted, foot.station);
    pose.heading += cos(pose.heading - end.heading) < 0 ? PI : 0;
    return foot_overrun(fitted, foot) < TIE_REACH && fabs(foot.offset) < FARTHEST_SLEW ? pose : end;
}

static bool realign_one(Job *job, size_t index)
{
    Run *run = job->run;
    const Alignment *start = &job->starts.items[index];
    Realigned *result = &job->realigned[index];
    Lock *locks = NULL;
    TRY(take_locks(run, start, job->starts.count == 1, &locks));
    Realignment task = {.start = start,
                        .locks = locks,
                        .constraint_count = job->constraints.count,
                        .ends = {tie_for(job, element_pose(start->elements, 0)),
                                 tie_for(job, element_end(&start->elements[start->count - 1]))},
                        .tied = !option_flag(run, &FREE_ENDS),
                        .traffic = job->traffic,
                        .radius_step = option_number(run, &ROUND_RADIUS),
                        .length_step = option_number(run, &ROUND_LENGTH)};
    TRY(place_existing(job, start, &task.existing));
    for (size_t i = 0; i < job->constraints.count; i++)
        if (!add_witnesses(&run->context.pool, &job->constraints, i, start, &task.existing,
                           &task.witnesses))
            return FAIL_MEMORY(&run->context);
    TRY(realign(&run->context, &run->context.pool, &task, result));
    if (result->conflicts)
        return fail_with_conflicts(&run->context, &task, result, &job->constraints);
    report_cant(&run->context, result, job->traffic);
    return LIST_PUSH(&run->context.pool, job->results, result->alignment) ||
           FAIL_MEMORY(&run->context);
}

static bool take_inputs(Job *job)
{
    Run *run = job->run;
    double limit = option_number(run, &MAX_SLEW);
    TRY(take_traffic(run, &job->traffic) &&
        (!option_given(run, &START) ||
         take_alignments(run, option_text(run, &START), &job->starts)));
    TRY(take_survey(run, 0, &job->fitting.survey));
    Constraint everywhere = {.name = "--max-slew",
                             .from = -INFINITY,
                             .to = INFINITY,
                             .left = limit,
                             .right = limit,
                             .offset = NAN};
    if (!isnan(limit) && !LIST_PUSH(&run->context.pool, job->constraints, everywhere))
        return FAIL_MEMORY(&run->context);
    TRY(!option_given(run, &CONSTRAINTS) ||
        read_constraints(&run->context, option_text(run, &CONSTRAINTS), run->crs,
                         &job->constraints));
    TRY(fit_survey(run, &job->fitting) && fitted_alignments(run, &job->fitting, &job->fitted));
    job->starts = job->starts.count ? job->starts : job->fitted;
    return true;
}

static bool write_constraints(Job *job)
{
    Run *run = job->run;
    bool writes = wants_layer(run, &CONSTRAINTS_LAYER);
    size_t held = 0, fixed = 0;
    TRY(!writes || begin_layer(run, &CONSTRAINTS_LAYER, 0));
    for (size_t i = 0; i < job->constraints.count; i++) {
        bool applied = false;
        for (const Realigned *result = job->realigned; result < job->realigned + job->results.count;
             result++) {
            const Verdict *verdict = &result->verdicts[i];
            applied |= isfinite(verdict->excess);
            if (!writes || !isfinite(verdict->excess))
                continue;
            put_text(run, job->constraints.items[i].name);
            put_numbers(run, 3, (double[]){verdict->station, verdict->slew, verdict->limit});
            NumberText mark = kilometrage_on(&result->alignment, verdict->station);
            put_text(run, mark.text);
            put_text(run, result->alignment.name);
            TRY(end_point(run, verdict->at));
        }
        held += applied;
        fixed += applied && isnan(job->constraints.items[i].left) &&
                 isnan(job->constraints.items[i].right);
        if (!applied)
            warn(&run->context,
                 "the constraint \"%s\" is not beside the track, so it has no effect; check its "
                 "CRS, or that the line has its kilometrage exactly once",
                 job->constraints.items[i].name);
    }
    if (held)
        say(run, "Verified %zu constraint%s: %zu with slew limits, %zu fixed.", held, plural(held),
            held - fixed, fixed);
    return true;
}

static bool run_realign(Run *run)
{
    Job job = {.run = run};
    begin_stage(&run->context, 0, 0.3);
    TRY(take_inputs(&job));
    if (!(job.realigned = POOL_NEW(&run->context.pool, Realigned, job.starts.count)))
        return FAIL_MEMORY(&run->context);
    begin_stage(&run->context, 0.3, 0.8);
    for (size_t i = 0; i < job.starts.count; i++)
        TRY(realign_one(&job, i));
    begin_stage(&run->context, 0.8, 1);
    TRY(write_alignments(run, &job.results) &&
        write_located_slews(run, &job.fitting.survey, &job.results, FARTHEST_SLEW));
    TRY(write_checks(run, &job.results, job.traffic));
    return write_constraints(&job) && write_stretches_along(run, &job.fitting, &job.results) &&
           write_cant(run, &job.results);
}

const Algorithm REALIGN = {
    .name = "realign",
    .label = "Realign a track",
    .group = "Realignment",
    .summary = "Finds the alignment that meets a speed and constraints, and moves the track least.",
    .help = "It adjusts radii, transitions and cant together, by least squares on the slews, and "
            "adds transitions where the speed needs them. The result is verified apart from the "
            "solver. If the demands conflict, it says which, where and by how much.",
    .example =
        "survey.csv design.gpkg --speed 100 --max-slew 0.3 --round-radius 10 --round-length 5",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&DESIGN_SPEED, LIMIT_OPTIONS, &MAX_SLEW, &CONSTRAINTS, &ROUND_RADIUS, &ROUND_LENGTH,
                &START, &TRACK, &LOCK, &FREE_ENDS, &FITTED_SHAPE, &TOLERANCE, &START_STATION,
                &MAX_GAP, ARRANGING_OPTIONS, REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &SLEWS_LAYER, &CHECKS_LAYER, &SPEEDS_LAYER, &CONSTRAINTS_LAYER,
               &STRETCHES_LAYER, &EQUATIONS_LAYER, &CANT_LAYER},
    .run = run_realign,
};

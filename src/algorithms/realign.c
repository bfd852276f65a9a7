#include "engine/reporting.h"
#include "realign/cant_choice.h"
#include "realign/realignment.h"
#include "stages/alignment/alignment_stage.h"
#include "stages/design/lock_option.h"
#include "stages/design/section_option.h"
#include "stages/fit/fit_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/cant_layer.h"
#include "stages/layers/check_layers.h"
#include "stages/layers/slew_layer.h"
#include "stages/realign/realign_job.h"
#include "stages/survey/survey_files.h"

static bool realign_line(RealignJob *job, size_t index)
{
    Context *context = &job->run->context;
    Realigned *result = &job->realigned[index];
    TRY(realign(context, &job->tasks[index], EFFORT_BEST, result));
    bool may_fail = option_flag(job->run, &BEST_ATTEMPT) && !is_sketch_lost(&result->sketch);
    if (!meets_request(result) && !may_fail)
        return refuse_line(job, index);
    report_cant(context, result);
    return LIST_PUSH(&context->pool, job->results, result->alignment) || FAIL_MEMORY(context);
}

static bool write_designed_checks(const RealignJob *job)
{
    Traffic *by_track = POOL_NEW(&job->run->context.pool, Traffic, job->results.count);
    if (!by_track)
        return FAIL_MEMORY(&job->run->context);
    for (size_t i = 0; i < job->results.count; i++)
        by_track[i] = job->realigned[i].traffic;
    return write_track_checks(job->run, &job->results, job->tasks->traffic ? by_track : NULL);
}

static bool run_realign(Run *run)
{
    RealignJob job = {.run = run};
    begin_stage(&run->context, 0, 0.3);
    TRY(take_request(&job));
    for (size_t i = 0; i < job.starts.count; i++) {
        double share = 0.5 / (double)job.starts.count;
        begin_stage(&run->context, 0.3 + share * (double)i, 0.3 + share * (double)(i + 1));
        TRY(realign_line(&job, i));
    }
    begin_stage(&run->context, 0.8, 1);
    return write_alignments(run, &job.results) && write_changes(&job) && write_moves(&job) &&
           write_found_speeds(&job) && write_designed_checks(&job) &&
           write_stretches_along(run, &job.fitting, &job.results) && write_conflicts(&job) &&
           write_constraints(&job) && write_cant(run, &job.results);
}

const Algorithm REALIGN = {
    .name = "realign",
    .label = "Realign a track",
    .group = "Realignment",
    .summary = "Finds the alignment that meets a speed and constraints, and moves the track least.",
    .help = "It adjusts radii, transitions and cant together, by least squares on the slews, and "
            "adds, merges or drops elements where that pays. The result is verified apart from the "
            "solver, along the whole line. If the demands conflict, it says which, where and by "
            "how much.",
    .example =
        "survey.csv design.gpkg --speed 100 --max-slew 0.3 --round-radius 10 --round-length 5",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&DESIGN_SPEED,
                LIMIT_OPTIONS,
                &SECTIONS,
                &MAX_SLEW,
                &HIGHEST_SPEED,
                &CONSTRAINTS,
                &ROUND_RADIUS,
                &ROUND_LENGTH,
                &START,
                &TRACK,
                &LOCK,
                &KEEP_SEQUENCE,
                &FREE_ENDS,
                &BEST_ATTEMPT,
                &FITTED_SHAPE,
                &TOLERANCE,
                &START_STATION,
                &MAX_GAP,
                ARRANGING_OPTIONS,
                REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &SLEWS_LAYER, &CHECKS_LAYER, &SPEEDS_LAYER, &CONSTRAINTS_LAYER,
               &STRETCHES_LAYER, &EQUATIONS_LAYER, &CANT_LAYER, &CHANGES_LAYER, &CONFLICTS_LAYER,
               &SECTIONS_LAYER},
    .run = run_realign,
};

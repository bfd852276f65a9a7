#include "engine/output.h"
#include "engine/reporting.h"
#include "stages/fit/hint_stage.h"
#include "stages/layers/alignment_layers.h"
#include "stages/layers/run_layer.h"
#include "stages/layers/slew_layer.h"
#include "stages/survey/survey_files.h"

#define NOTABLE_WANDER 0.1 /* of the white error; less is only what the drift left over */
#define NOTABLE_SCALE 2.0  /* of the error; such a stretch weighs a quarter */

static void sum_up_scales(Run *run, const Samples *samples)
{
    double length = 0, largest = 1;
    for (size_t i = 1; i < samples->list.count; i++) {
        const Sample *sample = &samples->list.items[i];
        length += sample->scale > NOTABLE_SCALE ? sample->station - sample[-1].station : 0;
        largest = greater(largest, sample->scale);
    }
    if (length > 0)
        say(run, "On %.0f m it is larger, by up to %.1f times; the standard errors allow for that.",
            length, largest);
}

/* Of the longest part. */
static void sum_up_noise(Run *run, const SurveyFit *fitting)
{
    const PartFit *line = NULL;
    for (const TrackFit *fit = fitting->tracks;
         fit < fitting->tracks + fitting->survey.tracks.count; fit++)
        for (size_t i = 0; i < fit->parts.count; i++)
            if (!line || alignment_length(&fit->parts.items[i].line.alignment) >
                             alignment_length(&line->alignment))
                line = &fit->parts.items[i].line;
    if (!line)
        return;
    Noise noise = line->noise;
    if (noise.drift > 0 && noise.wander < NOTABLE_WANDER * noise.white)
        say(run, "Error: %.1f mm from point to point.", 1000 * line->point_noise);
    else if (noise.wander > 0)
        say(run,
            "Error: %.1f mm from point to point, and %.1f mm that is smooth over about %.0f m.",
            1000 * line->point_noise, 1000 * noise.wander, 2 * noise.reach);
    else
        say(run, "Error: %.1f mm from point to point, and none that is smooth.",
            1000 * line->point_noise);
    if (noise.drift > 0)
        say(run, "It also drifts by %.1f mm over about %.0f m.", 1000 * noise.drift,
            2 * noise.drift_reach);
    sum_up_scales(run, &line->samples);
    if (fitting->options.choose_shape)
        say(run, "The points support the shape %s.", SHAPE_NAMES[line->shape]);
    json_number(&run->figures, "white_error", line->point_noise);
    json_number(&run->figures, "correlated_error", noise.wander);
    json_number(&run->figures, "drift_error", noise.drift);
    json_string(&run->figures, "shape", SHAPE_NAMES[line->shape]);
}

static void sum_up_weak(Run *run, const Alignments *alignments)
{
    size_t weak = 0;
    for (const Alignment *alignment = alignments->items;
         alignment < alignments->items + alignments->count; alignment++)
        for (size_t i = 0; i < alignment->count; i++)
            weak += evidence_is_weak(&alignment->elements[i], &alignment->evidence[i]);
    if (weak)
        say(run, "Elements with `support` weak, for the reason in `doubt`: %zu.", weak);
    json_count(&run->figures, "weak_elements", weak);
}

static bool run_fit(Run *run)
{
    SurveyFit fitting = {0};
    Alignments alignments;
    RunRows runs;
    double fitted = wants_layer(run, &SLEWS_LAYER) ? 0.5 : 0.95;
    begin_stage(&run->context, 0, fitted / 4);
    TRY(take_survey(run, 0, &fitting.survey));
    begin_stage(&run->context, fitted / 4, fitted);
    TRY(fit_with_hints(run, &fitting) && fitted_alignments(run, &fitting, &alignments));
    begin_stage(&run->context, fitted, 1);
    TRY(restore_surveyed(run, &fitting, &runs));
    TRY(write_alignments(run, &alignments) && write_fitted_slews(run, &fitting));
    sum_up_noise(run, &fitting);
    sum_up_weak(run, &alignments);
    return write_sources(run, &fitting) && write_stretches(run, &fitting) &&
           write_runs(run, &fitting.survey, &runs);
}

const Algorithm FIT = {
    .name = "fit",
    .label = "Fit an alignment",
    .group = "Survey",
    .summary = "Finds the straights, arcs and transitions of a surveyed track.",
    .help = "It needs no tuning: it measures the survey's own error, rejects false points and "
            "keeps only the elements that the points support. "
            "Wear shows as slews. Look at the layer stretches, and at the standard errors, before "
            "you rely on an element.",
    .example = "survey.csv line.gpkg",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&FITTED_SHAPE, &TOLERANCE, &HINTS, &START_STATION, &GROUP_BY, &MAX_GAP,
                ARRANGING_OPTIONS, REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &SLEWS_LAYER, &STRETCHES_LAYER, &SOURCES_LAYER, &RUNS_LAYER},
    .run = run_fit,
};

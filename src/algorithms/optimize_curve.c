#include "base/sorting.h"
#include "engine/output.h"
#include "engine/reporting.h"
#include "realign/curve_variants.h"
#include "stages/design/design_stage.h"
#include "stages/fit/straights.h"
#include "stages/layers/slew_layer.h"
#include "stages/survey/survey_files.h"

#define LEAST_STRAIGHT 30.0 /* m */
#define MAX_LISTED 100

static const char *const OBJECTIVES[] = {"paper",         "least-squares", "least-mean",
                                         "least-largest", "best",          NULL};

static const Option OBJECTIVE = {
    "objective",
    "Objective",
    OPTION_CHOICE,
    .help = "`paper` gives the swarm's own result on the paper's fitness; the next three, the "
            "variant with the least rms, mean or largest slew. `best` is the least rms among all "
            "variants, yours included.",
    .fallback = "best",
    .choices = OBJECTIVES};
static const Option VARIANTS = {"variants", "Your variants", OPTION_TEXT,
                                .help = "To rank with those found, as `R,l1,l2;R,l1,l2`."};

static const Layer VARIANTS_LAYER = {
    "variants", GEOMETRY_LINE, "The variants found and listed, the best first.",
    (const Field[]){{"rank", FIELD_INTEGER, NULL, "By the objective."},
                    {"radius", FIELD_REAL, "m", "A magnitude."},
                    {"length_in", FIELD_REAL, "m", "Of the first transition."},
                    {"length_out", FIELD_REAL, "m", "Of the last transition."},
                    {"fitness", FIELD_REAL, "m",
                     "The paper's: the sum of ordinate differences on the arc, over the square of "
                     "their number."},
                    {"rms_slew", FIELD_REAL, "m", "Over all points."},
                    {"mean_slew", FIELD_REAL, "m", "Of the magnitudes."},
                    {"max_slew", FIELD_REAL, "m", "Of the magnitudes."},
                    {"origin", FIELD_TEXT, NULL, "The objective that found it, or listed."},
                    {0}}};

typedef struct {
    Run *run;
    SurveyFit fitting;
    CurveSite site;
    Variant variants[SCORE_COUNT + MAX_LISTED];
    size_t count;
} Job;

static bool find_site(Job *job)
{
    Run *run = job->run;
    Straights straights = {0};
    const Survey *survey = &job->fitting.survey;
    TRY(take_survey(run, 0, &job->fitting.survey));
    if (survey->tracks.count > 1)
        return FAIL(&run->context,
                    "%s: the runs lie on %zu tracks, and the curve must be on one; give only the "
                    "runs over that, or use realign. The layer runs of fit shows which they are",
                    survey->path, survey->tracks.count);
    TRY(fit_survey(run, &job->fitting) &&
        fitted_straights(run, &job->fitting, LEAST_STRAIGHT, &straights));
    if (straights.count < 2)
        return FAIL(&run->context,
                    "%s has %zu straight%s of %.0f m or more, and the curve needs one on each "
                    "side; survey more of them, or use realign",
                    job->fitting.survey.path, straights.count, plural(straights.count),
                    LEAST_STRAIGHT);
    if (straights.count > 2)
        warn(&run->context,
             "%s has %zu straights; one curve replaces all between the first and the last. For "
             "several curves, use realign",
             job->fitting.survey.path, straights.count);
    const Straight *first = straights.items, *last = first + straights.count - 1;
    CurveSite *site = &job->site;
    *site = (CurveSite){first->track,
                        {first->points.first, last->points.end},
                        straight_leg(first),
                        straight_leg(last),
                        {0, 0},
                        &run->context.pool};
    return shape_at(run, 0, 2, &site->shapes[0]) && shape_at(run, 1, 2, &site->shapes[1]) &&
           ((site->shapes[0] < SHAPE_C_BEZIER && site->shapes[1] < SHAPE_C_BEZIER) ||
            FAIL_USAGE(&run->context, "optimize-curve takes no Bezier shapes"));
}

static bool add_listed(Job *job)
{
    Context *context = &job->run->context;
    char item[200];
    for (const char *list = option_text(job->run, &VARIANTS);
         next_item(&list, ';', item, sizeof item);) {
        Numbers values = {0};
        if (!parse_numbers(&context->pool, item, &values) || values.count != 3 ||
            job->count == COUNT_OF(job->variants))
            return FAIL_USAGE(
                context,
                "--variants takes up to %d of R,l1,l2, separated by semicolons, not \"%s\"",
                MAX_LISTED, item);
        job->variants[job->count] = score_variant(&job->site, values.items);
        if (isinf(job->variants[job->count++].scores[SCORE_SQUARES]))
            warn(context,
                 "the variant %s does not close between the surveyed straights, so it ranks last",
                 item);
    }
    return true;
}

static bool end_variant(Job *job, const Variant *variant)
{
    Context *context = &job->run->context;
    Closure closure;
    Alignment alignment;
    if (!try_close_variant(&job->site, variant->values, &closure))
        return end_row(job->run, NO_GEOMETRY);
    TRY(variant_alignment(context, &context->pool, &job->site, &closure, &alignment));
    return end_stretch(job->run, &alignment, 0, alignment_end(&alignment));
}

static bool write_variants(Job *job, const Keyed *ranking)
{
    Run *run = job->run;
    TRY(begin_layer(run, &VARIANTS_LAYER, 0));
    for (size_t i = 0; i < job->count; i++) {
        const Variant *variant = &job->variants[ranking[i].index];
        put_number(run, (double)i + 1);
        put_numbers(run, 3, variant->values);
        put_numbers(run, SCORE_COUNT, variant->scores);
        put_text(run, ranking[i].index < SCORE_COUNT ? OBJECTIVES[ranking[i].index] : "listed");
        TRY(end_variant(job, variant));
    }
    return true;
}

static bool run_optimize_curve(Run *run)
{
    Job job = {.run = run, .count = SCORE_COUNT};
    Keyed ranking[COUNT_OF(job.variants)];
    Alignment alignment;
    Alignments alignments = {&alignment, 1, 1};
    size_t objective = (size_t)option_number(run, &OBJECTIVE);
    begin_stage(&run->context, 0, 0.2);
    TRY(find_site(&job) && add_listed(&job));
    begin_stage(&run->context, 0.2, 0.9);
    TRY(search_variants(&run->context, &job.site, (uint64_t)option_number(run, &SEED),
                        job.variants));
    for (uint32_t i = 0; i < job.count; i++)
        ranking[i] = (Keyed){
            job.variants[i].scores[objective < SCORE_COUNT ? objective : SCORE_SQUARES], i, 0};
    sort_keyed(ranking, job.count);
    const double *values =
        job.variants[objective < SCORE_COUNT ? objective : ranking[0].index].values;
    Closure closure;
    if (!try_close_variant(&job.site, values, &closure))
        return FAIL(&run->context,
                    "the swarm found no variant with points on its arc; use another --objective");
    TRY(variant_alignment(&run->context, &run->context.pool, &job.site, &closure, &alignment));
    alignment_restation(&alignment, option_number(run, &START_STATION));
    say(run, "Radius %.3f m, with transitions of %.3f and %.3f m.", values[0], values[1],
        values[2]);
    json_number(&run->figures, "radius", values[0]);
    json_number(&run->figures, "length_in", values[1]);
    json_number(&run->figures, "length_out", values[2]);
    begin_stage(&run->context, 0.9, 1);
    TRY(write_alignments(run, &alignments) &&
        write_located_slews(run, &job.fitting.survey, &alignments, INFINITY));
    return !wants_layer(run, &VARIANTS_LAYER) || write_variants(&job, ranking);
}

const Algorithm OPTIMIZE_CURVE = {
    .name = "optimize-curve",
    .label = "Optimise one curve",
    .group = "Realignment",
    .summary = "Finds the radius and the two transitions that move one surveyed curve least.",
    .help = "The straights on both sides stay fixed. A particle swarm searches, and a local solver "
            "polishes its result for each objective.",
    .example = "curve.csv best.gpkg --variants \"900,40,180;920,50,170\"",
    .inputs = {{"survey", INPUT_SURVEY, false}},
    SEVERAL_SURVEYS,
    .options = {&OBJECTIVE, &VARIANTS, &SHAPES, &SEED, &START_STATION, ARRANGING_OPTIONS,
                REPORT_OPTIONS},
    .layers = {ALIGNMENT_LAYERS, &SLEWS_LAYER, &VARIANTS_LAYER},
    .run = run_optimize_curve,
};

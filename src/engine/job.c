/* The public interface to running an algorithm. */
#include "engine/output.h"
#include "engine/reporting.h"
#include "io/crs/datums.h"
#include "io/gdal_messages.h"
#include "io/gdal_session.h"

#include <stdlib.h>

struct ta_job {
    Run run;
    bool has_run;
    /* Outlives the run's own memory, so that files are closed when the run ends. */
    Pool results;
    Messages warnings;
    const char *text, *json, *refusal;
};

const char *ta_version(void)
{
    return TA_VERSION;
}

void ta_free(void *memory)
{
    free(memory);
}

static void fail_as_unknown(Context *context, const char *name)
{
    const char *nearest = NULL;
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++)
        suggest(name, (*algorithm)->name, &nearest);
    if (nearest)
        (void)FAIL_USAGE(context, "there is no algorithm \"%s\"; did you mean %s?", name, nearest);
    (void)FAIL_USAGE(context, "there is no algorithm \"%s\"; `trackaxis list` shows them", name);
}

ta_job *ta_job_create(const char *algorithm)
{
    ta_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    Run *run = &job->run;
    run->summary.pool = run->figures.text.pool = &run->context.pool;
    run->algorithm = algorithm ? find_algorithm(algorithm) : NULL;
    if (run->algorithm)
        settings_start(&run->context, run->algorithm, &run->settings);
    else
        fail_as_unknown(&run->context, algorithm ? algorithm : "");
    return job;
}

void ta_job_destroy(ta_job *job)
{
    if (!job)
        return;
    pool_free(&job->run.context.pool);
    pool_free(&job->results);
    free(job);
}

static bool is_open(ta_job *job, const void *argument)
{
    if (!job || job->run.context.status != TA_OK)
        return false;
    if (job->has_run)
        return FAIL_USAGE(&job->run.context, "a job runs once; create another");
    return argument || FAIL_USAGE(&job->run.context, "a name or a value is NULL");
}

static ta_status status_of(const ta_job *job)
{
    return job ? job->run.context.status : TA_ERROR_MEMORY;
}

ta_status ta_job_add_input(ta_job *job, const char *path)
{
    if (is_open(job, path)) {
        Pool *pool = &job->run.context.pool;
        if (!LIST_PUSH(pool, job->run.inputs, format_new(pool, "%s", path)) || pool->failed)
            (void)FAIL_MEMORY(&job->run.context);
    }
    return status_of(job);
}

ta_status ta_job_set_option(ta_job *job, const char *name, const char *value)
{
    if (is_open(job, name) && is_open(job, value))
        settings_set(&job->run.context, job->run.algorithm, &job->run.settings, name, value);
    return status_of(job);
}

int ta_job_option_is_flag(const ta_job *job, const char *name)
{
    const Setting *setting = job && name ? settings_find(&job->run.settings, name) : NULL;
    return setting && setting->option->type == OPTION_FLAG;
}

void ta_job_set_progress(ta_job *job, ta_progress progress, void *user_data)
{
    if (!job)
        return;
    job->run.context.progress = progress;
    job->run.context.progress_data = user_data;
}

static bool check_inputs(Run *run)
{
    size_t least = 0, most = 0;
    Text names = {.pool = &run->context.pool};
    for (const Input *input = run->algorithm->inputs; input->name; input++, most++) {
        least += !input->optional;
        text_format(&names, input->optional ? "optionally the %s, " : "the %s, ", input->name);
    }
    if (run->inputs.count >= least &&
        (run->inputs.count <= most || run->algorithm->several_surveys))
        return true;
    return FAIL_USAGE(
        &run->context, "%s takes %s%s the output, but got %zu path%s. Example: trackaxis %s %s",
        run->algorithm->name, text_string(&names), most ? "then" : "only", run->inputs.count + 1,
        plural(run->inputs.count + 1), run->algorithm->name, run->algorithm->example);
}

static void add_messages(Json *json, const char *key, Messages messages)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < messages.count; i++)
        json_string(json, NULL, messages.items[i]);
    json_close(json, ']');
}

/* Of a format that has its own, or NULL. */
static const char *drawn_crs(const Run *run)
{
    return run->output.layers ? layer_output_drawn_crs(run->output.layers) : NULL;
}

static const char *written_crs(Run *run)
{
    if (drawn_crs(run))
        return format_new(&run->context.pool, "WGS 84, with its fields in %s", run->crs.name);
    return run->crs.handle ? run->crs.name : "a local grid";
}

static void finish_summary(ta_job *job)
{
    Run *run = &job->run;
    Json *json = &run->figures;
    Text text = {.pool = &job->results}, layers = {.pool = &run->context.pool};
    for (size_t i = 0; i < run->context.notes.count; i++)
        text_format(&text, "%s\n", run->context.notes.items[i]);
    json_string(json, "crs", run->crs.name);
    json_string(json, "geometry_crs", drawn_crs(run) ? drawn_crs(run) : run->crs.name);
    json_open(json, "layers", '[');
    for (const Written *written = run->output.written.items;
         written < run->output.written.items + run->output.written.count; written++) {
        text_add_item(&layers,
                      format_new(layers.pool, "%s (%zu)", written->layer->name, written->rows));
        json_open(json, NULL, '{');
        json_string(json, "name", written->layer->name);
        json_string(json, "path", written->path);
        json_count(json, "rows", written->rows);
        json_close(json, '}');
    }
    json_close(json, ']');
    add_messages(json, "notes", run->context.notes);
    add_messages(json, "warnings", run->context.warnings);
    text_format(&text, "%sWrote %s in %s%s%s.\n", text_string(&run->summary),
                run->output.staging->target, written_crs(run), layers.length ? ": " : "",
                text_string(&layers));
    for (const SideFile *file = run->output.side_files.items;
         file < run->output.side_files.items + run->output.side_files.count; file++) {
        text_format(&text, "Wrote the %s %s.\n", file->option->name, file->staging->target);
        json_string(json, file->option->name, file->staging->target);
    }
    job->text = text_string(&text);
    json_string(json, "text", job->text);
    json_close(json, '}');
    job->json = format_new(&job->results, "%s", text_string(&json->text));
}

/* Whether --crs speaks of more than one file. Parcels have an option of their own. */
static bool is_crs_shared(const Run *run)
{
    size_t count = run->inputs.count;
    for (const Input *input = run->algorithm->inputs; input->name; input++)
        count -= input->kind == INPUT_PARCELS;
    for (size_t i = 0; i < run->settings.count; i++)
        count +=
            run->settings.items[i].given && run->settings.items[i].option->type == OPTION_ALIGNMENT;
    return count > 1;
}

static void finish_refusal(ta_job *job)
{
    Run *run = &job->run;
    json_string(&run->figures, "error", run->context.error);
    add_messages(&run->figures, "notes", run->context.notes);
    add_messages(&run->figures, "warnings", run->context.warnings);
    json_close(&run->figures, '}');
    if (!run->context.pool.failed)
        job->refusal = format_new(&job->results, "%s", text_string(&run->figures.text));
}

static bool perform(ta_job *job, const char *output)
{
    Run *run = &job->run;
    TRY(check_inputs(run) &&
        settings_check_required(&run->context, run->algorithm, &run->settings));
    TRY(!run->algorithm->check_target || run->algorithm->check_target(run, output));
    TRY(output_open(run, output) && begin_report(run) && host_listen(&run->context));
    TRY(datums_start(&run->context, option_text(run, &TRANSFORMATION), is_crs_shared(run)));
    json_open(&run->figures, NULL, '{');
    json_string(&run->figures, "algorithm", run->algorithm->name);
    json_string(&run->figures, "version", TA_VERSION);
    json_string(&run->figures, "output", output);
    TRY(run->algorithm->run(run));
    begin_stage(&run->context, 1, 1);
    TRY(output_close(run) && datums_finish(&run->context, &run->figures));
    host_pass_on(&run->context);
    TRY(write_report(run));
    finish_summary(job);
    return job->results.failed ? FAIL_MEMORY(&run->context) : output_commit(run);
}

ta_status ta_job_run(ta_job *job, const char *output)
{
    if (!is_open(job, output))
        return status_of(job);
    Context *context = &job->run.context;
    job->has_run = true;
    host_enter();
    /* Whatever went wrong after memory ran out, that is the cause. */
    if (!perform(job, output) && (context->pool.failed || context->status == TA_OK)) {
        context->status = TA_OK;
        (void)FAIL_MEMORY(context);
    }
    host_pass_on(context);
    if (job->run.explains_failure && context->status == TA_ERROR_INPUT)
        finish_refusal(job);
    for (size_t i = 0; i < context->warnings.count; i++)
        (void)LIST_PUSH(&job->results, job->warnings,
                        format_new(&job->results, "%s", context->warnings.items[i]));
    pool_free(&context->pool);
    host_leave();
    return context->status;
}

const char *ta_job_error(const ta_job *job)
{
    return job ? job->run.context.error : "out of memory";
}

const char *ta_job_warning(const ta_job *job, size_t index)
{
    return job && index < job->warnings.count ? job->warnings.items[index] : NULL;
}

const char *ta_job_summary(const ta_job *job, ta_format format)
{
    if (job && job->refusal && format == TA_FORMAT_JSON)
        return job->refusal;
    if (!job || !job->has_run || job->run.context.status != TA_OK)
        return "";
    return format == TA_FORMAT_JSON ? job->json : job->text;
}

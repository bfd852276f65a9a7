#include "stages/survey/survey_stage.h"

#include "engine/output.h"
#include "stages/survey/arc_points.h"
#include "stages/survey/route_option.h"

#define LISTED_LENGTH 100 /* characters of names, about a line */

bool take_raw_survey(Run *run, size_t input, Survey *survey)
{
    SurveyRequest request = {option_text(run, &CRS),
                             option_text(run, &OUTPUT_CRS),
                             option_text(run, &COLUMNS),
                             option_text(run, &WHERE),
                             option_text(run, &GROUP_BY),
                             run->crs,
                             run->algorithm->inputs->kind == INPUT_DIRECTIONS};
    TRY(read_survey(&run->context, run->inputs.items[input], &request, survey));
    run->crs = survey->crs;
    if (option_given(run, &ROUTE) && !survey->pieces.count)
        return FAIL(&run->context,
                    "%s holds points, and --route picks among drawn lines; use --where instead",
                    survey->path);
    return trace_arcs(&run->context, survey);
}

static bool join_tracks(Context *context, const Survey *survey, Context *tasks, bool *done)
{
    size_t count = survey->tracks.count, successes = 0, left_out = 0;
    Text others = {.pool = &context->pool};
    for (size_t i = 0; i < count; i++)
        successes += done[i];
    for (size_t i = 0; i < count; i++) {
        const Track *track = &survey->tracks.items[i];
        if (track->name)
            prefix_failure(&tasks[i], "track \"%s\"", track->name);
        prefix_failure(&tasks[i], "%s", survey->path);
        if (tasks[i].status == TA_ERROR_INPUT && successes > 0) {
            if (left_out++ < LISTED_TRACKS)
                warn(&tasks[i], "%s. That track is left out", tasks[i].error);
            else if (others.length < LISTED_LENGTH && track->name)
                text_add_item(&others, track->name);
            tasks[i].status = TA_OK;
        }
        context_join(&tasks[i]);
    }
    if (left_out > LISTED_TRACKS)
        warn(context, "%s: %zu more tracks are left out, and their points are unused: %s%s",
             survey->path, left_out - LISTED_TRACKS, text_string(&others),
             others.length < LISTED_LENGTH ? "" : " and so on");
    return context->status == TA_OK;
}

bool for_each_track(Run *run, const Survey *survey, Task task, void *data, bool **done)
{
    Context *context = &run->context;
    size_t count = survey->tracks.count;
    bool *succeeded = *done = POOL_NEW(&context->pool, bool, count);
    if (!succeeded)
        return FAIL_MEMORY(context);
    Context *tasks = run_tasks(context, count, task, data);
    TRY(tasks);
    for (size_t i = 0; i < count; i++)
        succeeded[i] = tasks[i].status == TA_OK;
    return join_tracks(context, survey, tasks, succeeded);
}

void put_record(Run *run, const Survey *survey, uint32_t record)
{
    put_text(run, survey_text(survey, ROLE_NAME, record));
    put_text(run, survey_text(survey, ROLE_TIME, record));
    put_number(run, survey_number(survey, ROLE_HEIGHT, record));
}

void sum_up_points(Run *run, const size_t counts[POINT_STATUS_COUNT])
{
    size_t total = 0;
    Text list = {.pool = &run->context.pool};
    json_open(&run->figures, "statuses", '{');
    for (int status = 0; status < POINT_STATUS_COUNT; status++) {
        total += counts[status];
        json_count(&run->figures, POINT_STATUS_NAMES[status], counts[status]);
        if (counts[status] && status != POINT_USED)
            text_add_item(
                &list, format_new(list.pool, "%zu %s", counts[status], POINT_STATUS_NAMES[status]));
    }
    json_close(&run->figures, '}');
    json_count(&run->figures, "points", total);
    json_count(&run->figures, "rejected", total - counts[POINT_USED]);
    say(run, "Points: %zu used of %zu%s%s.", counts[POINT_USED], total,
        list.length ? "; rejected " : "", text_string(&list));
}

#include "stages/survey/survey_files.h"

#include "engine/output.h"
#include "io/survey/column_roles.h"
#include "io/table/open_table.h"
#include "io/table/plain_file.h"
#include "survey/cleaning/clean.h"

#include <string.h>

/* that a layer begins with, by which a table is known to be that layer */
#define TELLING_FIELDS 3

/* A column that only some of the files have is empty for the others. */
static bool append_attributes(Pool *pool, Survey *survey, const Survey *more)
{
    size_t total = survey->count + more->count;
    for (Role role = 0; role < TEXT_ROLES; role++)
        for (size_t i = survey->texts[role].count;
             i < total && survey->texts[role].count + more->texts[role].count > 0; i++) {
            const char *text =
                i < survey->count ? NULL : survey_text(more, role, (uint32_t)(i - survey->count));
            TRY(LIST_PUSH(pool, survey->texts[role], text ? text : ""));
        }
    for (Role role = TEXT_ROLES; role < ATTRIBUTE_ROLES; role++)
        for (size_t i = survey->numbers[role].count;
             i < total && survey->numbers[role].count + more->numbers[role].count > 0; i++) {
            double number =
                i < survey->count ? NAN : survey_number(more, role, (uint32_t)(i - survey->count));
            TRY(LIST_PUSH(pool, survey->numbers[role], number));
        }
    for (size_t i = survey->fix_kinds.count; i < total && more->fix_kinds.count > 0; i++) {
        FixKind kind =
            i < survey->count ? FIX_EXACT : survey_fix_kind(more, (uint32_t)(i - survey->count));
        TRY(LIST_PUSH(pool, survey->fix_kinds, (unsigned char)kind));
    }
    for (size_t i = 0; i < more->count; i++)
        TRY(LIST_PUSH(pool, survey->rows, more->rows.items[i]));
    return true;
}

static bool add_file(Pool *pool, Survey *survey, const Survey *file, size_t first)
{
    SurveyFile entry = {.path = file->path, .row_word = file->row_word, .first = (uint32_t)first};
    return LIST_PUSH(pool, survey->files, entry);
}

static bool append_survey(Pool *pool, Survey *survey, const Survey *more)
{
    TRY(add_file(pool, survey, more, survey->count) && append_attributes(pool, survey, more));
    for (const Track *track = more->tracks.items; track < more->tracks.items + more->tracks.count;
         track++) {
        for (size_t i = 0; i < track->count; i++)
            track->points[i].record += (uint32_t)survey->count;
        TRY(LIST_PUSH(pool, survey->tracks, *track));
    }
    survey->count += more->count;
    return true;
}

/* A note on how a file was read must say which file. */
static void name_file_in_notes(Context *context, size_t first, const char *path)
{
    for (size_t i = first; i < context->notes.count; i++)
        context->notes.items[i] =
            format_new(&context->pool, "%s: %s", path, context->notes.items[i]);
}

static bool check_is_points(Context *context, const Survey *survey)
{
    return survey->pieces.count == 0 ||
           FAIL(context,
                "%s holds lines, and only points can be taken together with other files; give it "
                "alone, or extract its vertices as points",
                survey->path);
}

static bool read_further(Run *run, size_t input, const Survey *survey, Survey *more)
{
    Context *context = &run->context;
    const char *path = run->inputs.items[input];
    size_t notes = context->notes.count;
    for (size_t i = 0; i < input; i++)
        if (strcmp(path, run->inputs.items[i]) == 0)
            return FAIL_USAGE(context, "%s is given twice; give each survey once", path);
    SurveyRequest request = {.crs = option_text(run, &CRS),
                             .columns = option_text(run, &COLUMNS),
                             .where = option_text(run, &WHERE),
                             .group_by = option_text(run, &GROUP_BY),
                             .working = survey->crs};
    /* A grid falls back on the working CRS anyway, and a file in degrees would refuse it. */
    Crs stated = {0};
    TRY(!request.crs || crs_from_text(context, request.crs, &stated));
    if (stated.handle && crs_same(stated, survey->crs))
        request.crs = NULL;
    TRY(read_survey(context, path, &request, more) && check_is_points(context, more));
    name_file_in_notes(context, notes, more->path);
    if (!crs_same(more->crs, survey->crs))
        return FAIL(context,
                    "%s is in %s, but %s is in a local grid; name the CRS of that with --crs",
                    more->path, more->crs.name, survey->path);
    return survey->count + more->count <= MAX_SURVEY_POINTS ||
           FAIL(context, "with %s the surveys have over the limit of %d points; give fewer",
                more->path, MAX_SURVEY_POINTS);
}

bool take_further_surveys(Run *run, Survey *survey)
{
    Context *context = &run->context;
    if (!run->algorithm->several_surveys || run->inputs.count == 1)
        return true;
    TRY(check_is_points(context, survey));
    name_file_in_notes(context, 0, survey->path);
    if (!add_file(&context->pool, survey, survey, 0))
        return FAIL_MEMORY(context);
    for (size_t i = 1; i < run->inputs.count; i++) {
        Survey more;
        TRY(read_further(run, i, survey, &more));
        if (!append_survey(&context->pool, survey, &more))
            return FAIL_MEMORY(context);
    }
    size_t others = survey->files.count - 1;
    survey->path =
        others == 1
            ? format_new(&context->pool, "%s and %s", survey->path, survey->files.items[1].path)
            : format_new(&context->pool, "%s and %zu more files", survey->path, others);
    return true;
}

static bool is_layer(const Table *table, const Layer *layer)
{
    for (size_t i = 0; i < TELLING_FIELDS && layer->fields[i].name; i++) {
        bool found = false;
        for (size_t j = 0; j < table->names.count; j++)
            found |= same_name(table->names.items[j], layer->fields[i].name);
        if (!found)
            return false;
    }
    return true;
}

/* The points that another algorithm wrote are a survey too, if the input is a file of that kind. */
static bool is_earlier_result(const Run *run, const Table *table, const char *output)
{
    const char *extension = strrchr(output, '.');
    bool is_like_input = extension && has_extension(run->inputs.items[0], extension + 1);
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++)
        for (const Layer *const *layer = (*algorithm)->layers; *layer; layer++)
            if (is_layer(table, *layer) && (*algorithm == run->algorithm || !is_like_input ||
                                            !same_name((*layer)->name, "points")))
                return true;
    return false;
}

static bool holds_survey(const Run *run, Context *trial, const char *output)
{
    Table table;
    TableRequest wanted = {.headings = survey_headings(&trial->pool), .layers = "points,elements"};
    if (!table_open(trial, &trial->pool, source_of(&trial->pool, output), &wanted, &table))
        return false;
    if (is_earlier_result(run, &table, output))
        return false;
    Survey survey;
    SurveyRequest request = {.columns = option_text(run, &COLUMNS)};
    /* Its rows tell, also where its CRS could not be made out. */
    (void)read_survey(trial, output, &request, &survey);
    return survey.count >= MIN_TRACK_PLACES && survey.pieces.count == 0;
}

bool check_output_is_no_survey(Run *run, const char *output)
{
    if (!run->algorithm->several_surveys || !is_plain_file(output))
        return true;
    Context trial = {.parent = &run->context, .quiet = true};
    bool is_survey = !has_extension(output, "dxf") && holds_survey(run, &trial, output);
    TRY(end_trial(&trial));
    return !is_survey ||
           FAIL_OUTPUT(&run->context,
                       "%s holds a survey, and inputs are never changed, even with --overwrite. "
                       "The last path is the output: add one, or give another name",
                       output);
}

#include "engine/output.h"

#include "engine/run.h"
#include "io/gdal_session.h"

#include <assert.h>

static bool is_stored(const Output *output, const Layer *layer)
{
    for (size_t i = 0; i < output->wanted.count; i++)
        if (output->wanted.items[i] == layer)
            return true;
    return false;
}

static bool want_named(Run *run, const char *name)
{
    Text names = {.pool = &run->context.pool};
    for (const Layer *const *layer = run->algorithm->layers; *layer; layer++) {
        if (same_name((*layer)->name, name))
            return is_stored(&run->output, *layer) ||
                   LIST_PUSH(&run->context.pool, run->output.wanted, *layer) ||
                   FAIL_MEMORY(&run->context);
        text_add_item(&names, (*layer)->name);
    }
    return FAIL_USAGE(&run->context, "%s has no layer \"%s\"; --layers takes any of: %s",
                      run->algorithm->name, name, text_string(&names));
}

static bool choose_layers(Run *run)
{
    const char *list = option_text(run, &LAYERS);
    char name[64];
    for (const Layer *const *layer = run->algorithm->layers; *layer && !list; layer++)
        TRY(want_named(run, (*layer)->name));
    while (next_item(&list, ',', name, sizeof name))
        TRY(want_named(run, name));
    return true;
}

static Messages input_paths(Run *run)
{
    Pool *pool = &run->context.pool;
    Messages paths = {0};
    for (size_t i = 0; i < run->inputs.count; i++)
        (void)LIST_PUSH(pool, paths, source_of(pool, run->inputs.items[i]).path);
    for (const Setting *setting = run->settings.items;
         setting < run->settings.items + run->settings.count; setting++)
        if (setting->given && setting->option->type >= OPTION_LAYER &&
            setting->option->type <= OPTION_FILE)
            (void)LIST_PUSH(pool, paths, source_of(pool, setting->text).path);
    return paths;
}

static LayerList known_layers(Pool *pool)
{
    LayerList layers = {0};
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++)
        for (const Layer *const *layer = (*algorithm)->layers; *layer; layer++)
            (void)LIST_PUSH(pool, layers, *layer);
    return layers;
}

bool output_open(Run *run, const char *target)
{
    Output *output = &run->output;
    Messages inputs = input_paths(run);
    TRY(choose_document(run, target, &output->document) &&
        (output->document || choose_layers(run)));
    TRY(staging_open(&run->context, target, option_flag(run, &OVERWRITE), inputs,
                     &output->staging));
    TRY(open_side_files(run, inputs));
    TRY(output->document ||
        layer_output_open(output->staging, option_text(run, &FORMAT),
                          known_layers(&run->context.pool), output->wanted, &output->layers));
    for (size_t i = 1; i < output->wanted.count; i++)
        TRY(staging_check(output->staging,
                          layer_output_file(output->layers, output->wanted.items[i], false)));
    return true;
}

bool output_close(Run *run)
{
    return !run->output.layers || layer_output_close(run->output.layers);
}

bool output_commit(Run *run)
{
    Output *output = &run->output;
    TRY(staging_flush(output->staging));
    if (run->context.pool.failed)
        return FAIL_MEMORY(&run->context);
    Staging *stagings[MAX_OPTIONS + 1];
    size_t count = 0;
    for (; count < output->side_files.count; count++)
        stagings[count] = output->side_files.items[count].staging;
    stagings[count++] = output->staging;
    return keep_going(&run->context, 1) && staging_commit(stagings, count);
}

bool wants_layer(const Run *run, const Layer *layer)
{
    return run->output.report || is_stored(&run->output, layer);
}

bool check_row_count(Run *run, const Layer *layer, size_t rows)
{
    if (is_stored(&run->output, layer))
        TRY(layer_output_check_rows(run->output.layers, layer, rows));
    return rows <= MAX_OUTPUT_ROWS ||
           FAIL(&run->context,
                "the layer %s would have over the limit of %d rows; choose a longer step",
                layer->name, MAX_OUTPUT_ROWS);
}

bool begin_layer(Run *run, const Layer *layer, size_t expected_rows)
{
    Output *output = &run->output;
    TRY(check_row_count(run, layer, expected_rows));
    output->layer = layer;
    output->expected = expected_rows;
    output->rows = 0;
    if (output->report)
        records_begin(&output->report->records, layer);
    if (!(output->is_stored = is_stored(output, layer)))
        return true;
    bool first = layer == output->wanted.items[0];
    Written written = {
        layer, staging_target(output->staging, layer_output_file(output->layers, layer, first)), 0};
    if (!LIST_PUSH(&run->context.pool, output->written, written))
        return FAIL_MEMORY(&run->context);
    return layer_output_begin(output->layers, layer, first, run->crs, expected_rows);
}

void put_number(Run *run, double value)
{
    assert(run->output.layer->fields[run->output.filled].type != FIELD_TEXT);
    run->output.values[run->output.filled++].number = value;
}

void put_numbers(Run *run, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        put_number(run, values[i]);
}

void put_text(Run *run, const char *value)
{
    assert(run->output.layer->fields[run->output.filled].type == FIELD_TEXT);
    run->output.values[run->output.filled++].text = value;
}

void put_position(Run *run, Vec point)
{
    put_number(run, point.east);
    put_number(run, point.north);
}

bool end_row(Run *run, Geometry geometry)
{
    Output *output = &run->output;
    assert(!output->layer->fields[output->filled].name);
    output->filled = 0;
    if (output->report)
        records_add(&output->report->records, output->values, geometry.points, geometry.count);
    if (output->is_stored) {
        TRY(layer_output_row(output->layers, output->values, geometry));
        output->written.items[output->written.count - 1].rows++;
    }
    return ++output->rows % 2048 != 0 ||
           keep_going(&run->context, (double)output->rows / greater((double)output->expected, 1));
}

bool end_point(Run *run, Vec point)
{
    return end_row(run, (Geometry){.points = &point, .count = 1});
}

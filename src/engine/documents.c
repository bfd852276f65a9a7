#include "engine/documents.h"

#include "engine/run.h"
#include "io/alignment/exchange.h"

#include <string.h>

static bool has_layer(const Algorithm *algorithm, const char *name)
{
    for (const Layer *const *layer = algorithm->layers; *layer; layer++)
        if (strcmp((*layer)->name, name) == 0)
            return true;
    return false;
}

bool choose_document(Run *run, const char *target, Document *document)
{
    static const struct {
        const char *words, *layer;
    } KINDS[] = {{"", ""},
                 {"xml,landxml", "elements"},
                 {"ifc", "elements"},
                 {"dxf", "elements"},
                 {"txt", "stakeout"}};
    const char *format = option_text(run, &FORMAT), *name = run->algorithm->name;
    *document = run->algorithm->writes_html ? DOCUMENT_REPORT : DOCUMENT_NONE;
    if (run->algorithm->writes_html)
        return has_extension(target, "html,htm") ||
               FAIL_USAGE(&run->context, "%s writes a web page, so %s must end in .html", name,
                          target);
    for (size_t kind = DOCUMENT_LANDXML; kind < COUNT_OF(KINDS); kind++) {
        if (!(format ? word_in(KINDS[kind].words, format)
                     : has_extension(target, KINDS[kind].words)))
            continue;
        bool suits = has_layer(run->algorithm, KINDS[kind].layer);
        if (kind == DOCUMENT_DXF && (!suits || option_given(run, &LAYERS)))
            return true; /* GDAL draws any layer */
        if (!suits && kind != DOCUMENT_POINT_LIST)
            return FAIL_USAGE(&run->context,
                              "%s makes no alignment, which is all that LandXML and IFC hold; "
                              "write .gpkg or .csv",
                              name);
        if (suits && option_given(run, &LAYERS))
            return FAIL_USAGE(&run->context, "%s has no layers; leave --layers out", target);
        *document = suits ? (Document)kind : DOCUMENT_NONE;
    }
    return true;
}

bool open_side_files(Run *run, Messages inputs)
{
    Context *context = &run->context;
    for (const Setting *setting = run->settings.items;
         setting < run->settings.items + run->settings.count; setting++) {
        SideFile file = {setting->option, NULL};
        if (!setting->given || setting->option->type < OPTION_REPORT)
            continue;
        if (setting->option->type == OPTION_REPORT && !has_extension(setting->text, "html,htm"))
            return FAIL_USAGE(context, "--%s writes a web page, so %s must end in .html",
                              file.option->name, setting->text);
        if (same_name(file_name_of(setting->text), file_name_of(run->output.staging->target)))
            return FAIL_USAGE(context, "--%s has the name of the output; give another",
                              file.option->name);
        TRY(staging_open(context, setting->text, option_flag(run, &OVERWRITE), inputs,
                         &file.staging));
        if (!LIST_PUSH(&context->pool, run->output.side_files, file))
            return FAIL_MEMORY(context);
    }
    return true;
}

bool write_document(Run *run, const Option *option, const Text *text)
{
    Staging *staging = run->output.staging;
    for (size_t i = 0; i < run->output.side_files.count; i++)
        if (run->output.side_files.items[i].option == option)
            staging = run->output.side_files.items[i].staging;
    if (text->pool->failed)
        return FAIL_MEMORY(&run->context);
    bool is_exchange = !option && (run->output.document == DOCUMENT_LANDXML ||
                                   run->output.document == DOCUMENT_IFC);
    if (is_exchange && text->length > MAX_EXCHANGE_BYTES)
        warn(&run->context,
             "%s is over the limit of %zu MB up to which trackaxis reads it back; keep a "
             "GeoPackage as well, or write one track at a time with --track",
             staging->target, MAX_EXCHANGE_BYTES >> 20);
    return staging_write(staging, file_name_of(staging->target), text_string(text), text->length);
}

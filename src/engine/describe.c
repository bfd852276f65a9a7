/* The registry as help text and as JSON. */
#include "base/json.h"
#include "base/number.h"
#include "engine/registry.h"

#include <stdlib.h>
#include <string.h>

#define WIDTH 96      /* characters of a line of help */
#define HELP_INDENT 8 /* sets an option's help off from its name */

static const char *const TYPE_NAMES[] = {"real",      "integer", "station", "real_list", "text",
                                         "choice",    "flag",    "crs",     "field",     "layer",
                                         "alignment", "file",    "report",  "list_file"};
static const char *const INPUT_NAMES[] = {"survey", "alignment", "directions", "parcels"};

static void option_as_json(Json *json, const Option *option)
{
    json_open(json, NULL, '{');
    json_string(json, "name", option->name);
    json_string(json, "label", option->label);
    json_string(json, "type", TYPE_NAMES[option->type]);
    json_string(json, "help", option->help);
    json_string(json, "unit", option->unit);
    json_string(json, "default", option->fallback);
    if (option->type <= OPTION_REAL_LIST) {
        json_number(json, "min", option->least);
        json_number(json, "max", option->most);
    }
    if (option->choices) {
        json_open(json, "choices", '[');
        for (const char *const *choice = option->choices; *choice; choice++)
            json_string(json, NULL, *choice);
        json_close(json, ']');
    }
    json_bool(json, "required", option->required);
    json_bool(json, "advanced", option->advanced);
    json_close(json, '}');
}

static void layer_as_json(Json *json, const Layer *layer)
{
    static const char *const GEOMETRIES[] = {"none", "point", "line", "line", "polygon"};
    static const char *const FIELD_TYPES[] = {"real", "integer", "text"};
    json_open(json, NULL, '{');
    json_string(json, "name", layer->name);
    json_string(json, "geometry", GEOMETRIES[layer->geometry]);
    json_string(json, "help", layer->help);
    json_open(json, "fields", '[');
    for (const Field *field = layer->fields; field->name; field++) {
        json_open(json, NULL, '{');
        json_string(json, "name", field->name);
        json_string(json, "type", FIELD_TYPES[field->type]);
        json_string(json, "unit", field->unit);
        json_string(json, "help", field->help);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void algorithm_as_json(Json *json, const Algorithm *algorithm)
{
    json_open(json, NULL, '{');
    json_string(json, "name", algorithm->name);
    json_string(json, "label", algorithm->label);
    json_string(json, "group", algorithm->group);
    json_string(json, "summary", algorithm->summary);
    json_string(json, "help", algorithm->help);
    json_string(
        json, "example",
        format_new(json->text.pool, "trackaxis %s %s", algorithm->name, algorithm->example));
    json_string(json, "output", algorithm->writes_html ? "html" : "layers");
    json_open(json, "inputs", '[');
    for (const Input *input = algorithm->inputs; input->name; input++) {
        json_open(json, NULL, '{');
        json_string(json, "name", input->name);
        json_string(json, "kind", INPUT_NAMES[input->kind]);
        json_bool(json, "optional", input->optional);
        json_bool(json, "several", algorithm->several_surveys);
        json_close(json, '}');
    }
    json_close(json, ']');
    const Option *options[MAX_OPTIONS];
    json_open(json, "options", '[');
    for (size_t i = 0, count = all_options(algorithm, options); i < count; i++)
        option_as_json(json, options[i]);
    json_close(json, ']');
    json_open(json, "layers", '[');
    for (const Layer *const *layer = algorithm->layers; *layer && !algorithm->writes_html; layer++)
        layer_as_json(json, *layer);
    json_close(json, ']');
    json_close(json, '}');
}

static void add_wrapped(Text *text, int indent, const char *words)
{
    for (size_t column = 0; *words; words += *words == ' ') {
        size_t length = strcspn(words, " ");
        if (column > 0 && column + 1 + length > WIDTH) {
            text_add(text, "\n");
            column = 0;
        }
        text_format(text, "%*s", column ? 1 : indent, "");
        text_add_bytes(text, words, length);
        column += (column ? 1 : (size_t)indent) + length;
        words += length;
    }
    text_add(text, "\n");
}

static void option_as_text(Text *text, const Option *option)
{
    static const char *const VALUES[] = {" NUMBER", " NUMBER", " STATION", " A,B,...", " TEXT",
                                         " ",       "",        " CRS",     " FIELD",   " FILE",
                                         " FILE",   " FILE",   " FILE",    " FILE"};
    text_format(text, "  --%s%s", option->name, VALUES[option->type]);
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        text_format(text, "%s%s", choice == option->choices ? "" : "|", *choice);
    if (option->unit)
        text_format(text, " [%s]", option->unit);
    if (option->fallback || option->required)
        text_format(text, "  (%s%s)", option->required ? "required" : "default ",
                    option->required ? "" : option->fallback);
    text_add(text, "\n");
    add_wrapped(text, HELP_INDENT, option->help);
}

static void algorithm_as_text(Text *text, const Algorithm *algorithm)
{
    text_format(text, "Usage: trackaxis %s", algorithm->name);
    for (const Input *input = algorithm->inputs; input->name; input++) {
        text_add(text, input->optional ? " [" : " ");
        for (const char *c = input->name; *c; c++)
            text_format(text, "%c", *c - 'a' + 'A');
        text_add(text, input->optional ? "]" : "");
    }
    text_add(text, algorithm->several_surveys ? "..." : "");
    text_add(text, " OUTPUT [options]\n\n");
    add_wrapped(text, 0, format_new(text->pool, "%s %s", algorithm->summary, algorithm->help));
    text_add(text, "\nOptions:\n");
    const Option *options[MAX_OPTIONS];
    for (size_t i = 0, count = all_options(algorithm, options); i < count; i++)
        option_as_text(text, options[i]);
    text_add(text, algorithm->writes_html ? "" : "\nLayers:\n");
    for (const Layer *const *layer = algorithm->layers; *layer && !algorithm->writes_html; layer++)
        text_format(text, "  %-13s %s\n", (*layer)->name, (*layer)->help);
    text_format(text, "\nExample:\n  trackaxis %s %s\n", algorithm->name, algorithm->example);
}

static void registry_as_text(Text *text)
{
    const char *group = "";
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++) {
        if (strcmp(group, (*algorithm)->group) != 0)
            text_format(text, "%s%s:\n", *group ? "\n" : "", (*algorithm)->group);
        group = (*algorithm)->group;
        text_format(text, "  %-18s %s\n", (*algorithm)->name, (*algorithm)->summary);
    }
}

static void registry_as_json(Json *json)
{
    json_open(json, NULL, '{');
    json_string(json, "version", TA_VERSION);
    json_open(json, "algorithms", '[');
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++)
        algorithm_as_json(json, *algorithm);
    json_close(json, ']');
    json_close(json, '}');
}

char *ta_describe(const char *name, ta_format format)
{
    const Algorithm *algorithm = name ? find_algorithm(name) : NULL;
    if (name && !algorithm)
        return NULL;
    Pool pool = {0};
    Json json = {.text = {.pool = &pool}};
    if (format == TA_FORMAT_JSON)
        algorithm ? algorithm_as_json(&json, algorithm) : registry_as_json(&json);
    else
        algorithm ? algorithm_as_text(&json.text, algorithm) : registry_as_text(&json.text);
    char *result = pool.failed ? NULL : malloc(json.text.length + 1);
    if (result)
        memcpy(result, text_string(&json.text), json.text.length + 1);
    pool_free(&pool);
    return result;
}

#include "engine/settings.h"

#include "base/number.h"
#include "engine/number_echo.h"

#include <math.h>
#include <string.h>

bool parse_numbers(Pool *pool, const char *text, Numbers *numbers)
{
    char separator = strchr(text, ';') ? ';' : ',', item[80];
    for (double value = 0; next_item(&text, separator, item, sizeof item);) {
        if (!*item && !text && numbers->count)
            break;
        value = word_in("inf,+inf,-inf,infinity", item) ? INFINITY : 0;
        if (value == 0 && !parse_number(item, &value))
            return false;
        (void)LIST_PUSH(pool, *numbers, value);
    }
    return true;
}

static bool check_range(Context *context, const Setting *setting)
{
    const Option *option = setting->option;
    for (size_t i = 0; i < setting->numbers.count; i++) {
        double value = setting->numbers.items[i];
        if (value < option->least || value > option->most ||
            (option->type == OPTION_INTEGER && value != floor(value)))
            return FAIL_USAGE(context, "--%s must be %sfrom %s to %s%s%s, not %s", option->name,
                              option->type == OPTION_INTEGER ? "a whole number " : "",
                              exact_number(option->least).text, exact_number(option->most).text,
                              option->unit ? " " : "", option->unit ? option->unit : "",
                              setting->text);
    }
    return true;
}

static bool read_scalar(Context *context, const Option *option, const char *text, double *value)
{
    static const char *const ANSWERS[] = {"no", "yes", "false", "true", "0",
                                          "1",  "off", "on",    NULL};
    switch (option->type) {
    case OPTION_FLAG:
        *value = name_index(ANSWERS, text) % 2;
        return *value >= 0 ||
               FAIL_USAGE(context, "--%s takes yes or no, not \"%s\"", option->name, text);
    case OPTION_CHOICE:
        *value = name_index(option->choices, text);
        return *value >= 0 || FAIL_USAGE(context, "--%s takes one of %s, not \"%s\"", option->name,
                                         join_names(&context->pool, option->choices), text);
    default:
        if (comma_is_ambiguous(text))
            return FAIL_USAGE(context,
                              "--%s %s could have a decimal comma or a thousands separator; write "
                              "it with a point or without the comma",
                              option->name, text);
        return (option->type == OPTION_STATION ? parse_station(text, value)
                                               : parse_number(text, value)) ||
               FAIL_USAGE(context, "--%s takes a number%s%s, not \"%s\"", option->name,
                          option->unit ? " in " : "", option->unit ? option->unit : "", text);
    }
}

static bool assign(Context *context, Setting *setting, const char *text)
{
    const Option *option = setting->option;
    setting->text = format_new(&context->pool, "%s", text);
    setting->numbers.count = 0;
    double value = 0;
    if (option->type == OPTION_REAL_LIST) {
        if (!parse_numbers(&context->pool, text, &setting->numbers) && !context->pool.failed)
            return FAIL_USAGE(context,
                              "--%s takes numbers separated by commas (or by semicolons, with "
                              "decimal commas), not \"%s\"",
                              option->name, text);
    } else if (option->type <= OPTION_FLAG && option->type != OPTION_TEXT) {
        TRY(read_scalar(context, option, text, &value));
        (void)LIST_PUSH(&context->pool, setting->numbers, value);
    } else if (!*text) {
        return FAIL_USAGE(context, "--%s needs a value", option->name);
    }
    if (context->pool.failed)
        return FAIL_MEMORY(context);
    return option->type > OPTION_REAL_LIST || check_range(context, setting);
}

bool settings_start(Context *context, const Algorithm *algorithm, Settings *settings)
{
    const Option *options[MAX_OPTIONS];
    settings->count = all_options(algorithm, options);
    for (size_t i = 0; i < settings->count; i++)
        settings->items[i] = (Setting){.option = options[i]};
    for (size_t i = 0; i < settings->count; i++)
        TRY(!options[i]->fallback || assign(context, &settings->items[i], options[i]->fallback));
    return true;
}

const Setting *settings_find(const Settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->count; i++)
        if (same_name(settings->items[i].option->name, name))
            return &settings->items[i];
    return NULL;
}

bool settings_set(Context *context, const Algorithm *algorithm, Settings *settings,
                  const char *name, const char *value)
{
    Setting *setting = (Setting *)settings_find(settings, name);
    if (setting) {
        setting->given = true;
        return assign(context, setting, value) &&
               echo_numbers(context, setting->option, value, setting->numbers.items,
                            setting->numbers.count);
    }
    const char *nearest = NULL;
    for (size_t i = 0; i < settings->count; i++)
        suggest(name, settings->items[i].option->name, &nearest);
    if (nearest)
        return FAIL_USAGE(context, "%s has no option --%s; did you mean --%s?", algorithm->name,
                          name, nearest);
    return FAIL_USAGE(context, "%s has no option --%s; `trackaxis %s --help` lists those it has",
                      algorithm->name, name, algorithm->name);
}

bool settings_check_required(Context *context, const Algorithm *algorithm, const Settings *settings)
{
    for (const Setting *setting = settings->items; setting < settings->items + settings->count;
         setting++)
        if (setting->option->required && !setting->given)
            return FAIL_USAGE(context, "%s needs --%s. %s", algorithm->name, setting->option->name,
                              setting->option->help);
    return true;
}

#include "engine/number_echo.h"

#include "base/number.h"

#include <string.h>

#define MAX_ECHOED 12 /* values; a longer list shows by its length how it was meant */

/* A point or a semicolon shows what the commas are for, and so does a space or a sign after one. */
static bool could_have_decimal_comma(const char *text)
{
    for (const char *c = strpbrk(text, ".;") ? "" : text; *c; c++)
        if (is_digit(c[0]) && c[1] == ',' && is_digit(c[2]))
            return true;
    return false;
}

static void echo_list(Context *context, const Option *option, const char *text,
                      const double *values, size_t count)
{
    Text list = {.pool = &context->pool};
    for (size_t i = 0; i < count; i++)
        text_format(&list, "%s%s",
                    i == 0           ? ""
                    : i + 1 == count ? " and "
                                     : ", ",
                    exact_number(values[i]).text);
    note(context, "Read --%s %s as %zu values: %s.", option->name, text, count, text_string(&list));
}

static bool echo_item(Context *context, const Option *option, const char *item)
{
    double value = 0;
    char sign = ambiguous_sign(item);
    if (!sign || !parse_number(item, &value))
        return true;
    if (sign == ',')
        return FAIL_USAGE(
            context,
            "%s in --%s could have a decimal comma or a thousands separator; write it "
            "with a point or without the comma",
            item, option->name);
    if (1000 * value >= option->least && 1000 * value <= option->most)
        note(context, "Read %s in --%s as %s%s%s, not as %s.", item, option->name,
             exact_number(value).text, option->unit ? " " : "", option->unit ? option->unit : "",
             short_number(1000 * value, 0).text);
    return true;
}

bool echo_numbers(Context *context, const Option *option, const char *text, const double *values,
                  size_t count)
{
    if (option->type > OPTION_REAL_LIST)
        return true;
    if (option->type != OPTION_REAL_LIST)
        return echo_item(context, option, text);
    if (count <= MAX_ECHOED && could_have_decimal_comma(text))
        echo_list(context, option, text, values, count);
    char separator = strchr(text, ';') ? ';' : ',', item[80];
    while (next_item(&text, separator, item, sizeof item))
        TRY(echo_item(context, option, item));
    return true;
}

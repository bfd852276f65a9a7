#include "engine/run.h"

static Setting setting_of(const Run *run, const Option *option)
{
    for (size_t i = 0; i < run->settings.count; i++)
        if (run->settings.items[i].option == option)
            return run->settings.items[i];
    return (Setting){.option = option};
}

bool option_given(const Run *run, const Option *option)
{
    return setting_of(run, option).given;
}

Numbers option_numbers(const Run *run, const Option *option)
{
    return setting_of(run, option).numbers;
}

double option_number(const Run *run, const Option *option)
{
    Numbers numbers = option_numbers(run, option);
    return numbers.count ? numbers.items[0] : NAN;
}

const char *option_text(const Run *run, const Option *option)
{
    return setting_of(run, option).text;
}

bool option_flag(const Run *run, const Option *option)
{
    return option_number(run, option) == 1;
}

void say(Run *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&run->summary, format, arguments);
    va_end(arguments);
    text_add(&run->summary, "\n");
}

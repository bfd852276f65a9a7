#include "base/clock.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

#define DAY 86400.0

/* Skips to the next run of digits and reads it; the fraction only if `fraction` is set. */
static double next_number(const char **text, bool fraction)
{
    double value = 0, scale = 1;
    for (*text += strcspn(*text, "0123456789"); is_digit(**text); ++*text)
        value = 10 * value + (**text - '0');
    if (fraction && (**text == '.' || **text == ','))
        for (++*text; is_digit(**text); ++*text)
            value += (scale /= 10) * (**text - '0');
    return value;
}

static double day_number(double year, double month, double day)
{
    year -= month <= 2;
    return 365 * year + floor(year / 4) - floor(year / 100) + floor(year / 400) +
           floor((153 * fmod(month + 9, 12) + 2) / 5) + day;
}

double parse_time(const char *text)
{
    double seconds = NAN;
    const char *clock = text ? strchr(text, ':') : NULL, *space = text ? strchr(text, ' ') : NULL;
    if (!clock && space && space - text == 4 && parse_number(space + 1, &seconds))
        return 7 * DAY * next_number(&text, false) + seconds;
    if (!clock)
        return text && parse_number(text, &seconds) ? seconds : NAN;
    while (clock > text && is_digit(clock[-1]))
        clock--;
    seconds = 0;
    if (clock - text >= 8) {
        double first = next_number(&text, false), month = next_number(&text, false),
               last = next_number(&text, false);
        seconds = DAY * (first > 31 ? day_number(first - 2000, month, last)
                                    : day_number(last - 2000, month, first));
    }
    seconds += 3600 * next_number(&clock, false);
    seconds += 60 * next_number(&clock, false);
    seconds += *clock == ':' ? next_number(&clock, true) : 0;
    return isfinite(seconds) ? seconds : NAN;
}

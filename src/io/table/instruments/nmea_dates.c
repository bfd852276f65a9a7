#include "io/table/instruments/nmea_dates.h"

#include <math.h>
#include <stdbool.h>

#define SECONDS_PER_DAY 86400.0

static int days_in(int year, int month)
{
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 ? 28 + is_leap : 30 + (month + month / 8) % 2;
}

int32_t date_of(double year, double month, double day)
{
    if (!(year >= 1980 && year < 2200 && month >= 1 && month <= 12 && day >= 1 &&
          day <= days_in((int)year, (int)month)))
        return NO_DATE;
    return 10000 * (int)year + 100 * (int)month + (int)day;
}

/* The date on which a clock lies within half a day of a dated epoch. */
static int32_t date_beside(const NmeaEpoch *dated, double clock)
{
    int year = dated->date / 10000, month = dated->date / 100 % 100, day = dated->date % 100;
    if (dated->clock - clock > SECONDS_PER_DAY / 2)
        return day < days_in(year, month) ? dated->date + 1
               : month < 12               ? date_of(year, month + 1, 1)
                                          : date_of(year + 1, 1, 1);
    if (clock - dated->clock > SECONDS_PER_DAY / 2)
        return day > 1     ? dated->date - 1
               : month > 1 ? date_of(year, month - 1, days_in(year, month - 1))
                           : date_of(year - 1, 12, 31);
    return dated->date;
}

/* The epoch in (first, last] that follows the longest pause: where two logs were joined. */
static size_t after_longest_pause(const NmeaEpoch *epochs, size_t first, size_t last)
{
    size_t found = last;
    double longest = 0;
    for (size_t i = first + 1; i <= last; i++) {
        double pause =
            fmod(epochs[i].clock - epochs[i - 1].clock + SECONDS_PER_DAY, SECONDS_PER_DAY);
        found = pause > longest ? i : found;
        longest = pause > longest ? pause : longest;
    }
    return found;
}

void spread_dates(NmeaEpoch *epochs, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end + 1) {
        for (end = first; end < count && epochs[end].date == NO_DATE;)
            end++;
        if (first == 0 && end == count)
            return;
        size_t split = first == 0     ? 0
                       : end == count ? count
                                      : after_longest_pause(epochs, first - 1, end);
        for (size_t i = first; i < split; i++)
            epochs[i].date = date_beside(&epochs[i - 1], epochs[i].clock);
        for (size_t i = end; i > split; i--)
            epochs[i - 1].date = date_beside(&epochs[i], epochs[i - 1].clock);
    }
}

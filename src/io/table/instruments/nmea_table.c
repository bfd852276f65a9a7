/* An NMEA 0183 log as a table, with a row for each position. */
#include "io/table/instruments/instruments.h"
#include "io/table/instruments/nmea_epochs.h"
#include "io/table/instruments/own_columns.h"

#include <string.h>

#define MAX_CLOCK_DECIMALS 6 /* more are noise of the double that holds them */

typedef struct {
    NmeaEpochs epochs;
    size_t served;
    int32_t date;
    size_t date_length; /* at the start of `time` */
    char time[32];
    ReceiverTexts texts;
} NmeaTable;

bool has_nmea_positions(const char *start)
{
    for (const char *c = start; (c = strchr(c, '$')); c++)
        if (c[1] && c[2] &&
            (starts_with(c + 3, "GGA,") || starts_with(c + 3, "GNS,") ||
             starts_with(c + 3, "RMC,") || starts_with(c + 3, "GLL,")))
            return true;
    return false;
}

/* With leading zeros; returns their end. It is much quicker than formatting. */
static char *put_digits(char *text, int value, int count)
{
    for (int i = count - 1; i >= 0; i--, value /= 10)
        text[i] = (char)('0' + value % 10);
    return text + count;
}

static const char *time_text(NmeaTable *log, const NmeaEpoch *epoch)
{
    if (isnan(epoch->clock))
        return "";
    if (epoch->date != log->date && epoch->date != NO_DATE)
        log->date_length =
            format_into(log->time, sizeof log->time, "%04d-%02d-%02d ", epoch->date / 10000,
                        epoch->date / 100 % 100, epoch->date % 100);
    log->date = epoch->date;
    int decimals = (int)lesser(epoch->clock_decimals, MAX_CLOCK_DECIMALS);
    int whole = (int)epoch->clock;
    double scale = pow(10, decimals);
    char *end = put_digits(log->time + log->date_length, whole / 3600, 2);
    *end++ = ':';
    end = put_digits(end, whole / 60 % 60, 2);
    *end++ = ':';
    end = put_digits(end, whole % 60, 2);
    if (decimals > 0)
        *end++ = '.';
    end = put_digits(end, (int)lesser(round((epoch->clock - whole) * scale), scale - 1), decimals);
    *end = '\0';
    return log->time;
}

static bool advance(Table *table)
{
    NmeaTable *log = table->state;
    if (log->served == log->epochs.count)
        return false;
    const NmeaEpoch *epoch = &log->epochs.items[log->served++];
    table->row = epoch->line;
    table->fraction = NMEA_READING_SHARE +
                      (1 - NMEA_READING_SHARE) * (double)log->served / (double)log->epochs.count;
    set_receiver_cells(table,
                       (ReceiverFix){.time = time_text(log, epoch),
                                     .fix = epoch->fix,
                                     .latitude = epoch->latitude,
                                     .longitude = epoch->longitude,
                                     .height = epoch->height,
                                     .accuracy = epoch->accuracy,
                                     .satellites = epoch->satellites},
                       &log->texts);
    return true;
}

bool nmea_table_open(Table *table, const char *path)
{
    NmeaTable *log = POOL_NEW(table->pool, NmeaTable, 1);
    if (!log)
        return FAIL_MEMORY(table->context);
    table->state = log;
    table->advance = advance;
    return set_receiver_columns(table) && crs_from_epsg(table->context, 4326, &table->crs) &&
           read_nmea_epochs(table->context, table->pool, path, &log->epochs);
}

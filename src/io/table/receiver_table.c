/* NMEA 0183 logs (GGA, with GST and RMC where present) and RTKLIB solution files, as tables. */
#include "base/number.h"
#include "io/table/cells.h"
#include "io/table/lines.h"

#include <stdlib.h>
#include <string.h>

enum { TIME, LATITUDE, LONGITUDE, HEIGHT, FIX, ACCURACY, SATELLITES, COLUMN_COUNT };
static const char *const NAMES[] = {"time", "latitude", "longitude", "height",
                                    "fix",  "accuracy", "satellites"};

typedef struct {
    char cells[COLUMN_COUNT][48];
    size_t line;
} LogEpoch;

typedef enum { POS_DEGREES, POS_SEXAGESIMAL, POS_ECEF } PosForm;

typedef struct {
    Lines lines;
    Cells words;
    LogEpoch served;
    /* NMEA: the sentences of an epoch come in any order, so it is served when the next begins. */
    LogEpoch pending;
    char clock[16], date[16];
    size_t damaged, first_damaged;
    PosForm form;
    Transform to_degrees; /* from earth-centred coordinates, once one is met */
} Log;

static bool has_sentence(const char *start, const char *type)
{
    for (const char *c = start; (c = strstr(c, type)); c++)
        if (c >= start + 3 && c[-3] == '$')
            return true;
    return false;
}

static bool is_pos(const char *start)
{
    return strchr(start, '%') && (strstr(start, "latitude(d") || strstr(start, "x-ecef(m)") ||
                                  strstr(start, "e-baseline(m)"));
}

bool is_receiver_log(const char *start)
{
    return has_sentence(start, "GGA,") || has_sentence(start, "RMC,") || is_pos(start);
}

static const char *word(const Log *log, size_t index)
{
    return index < log->words.count ? log->words.items[index] : "";
}

/* NaN if it is none. */
static double number(const Log *log, size_t index)
{
    double value = NAN;
    return parse_number(word(log, index), &value) ? value : NAN;
}

static void set_text(LogEpoch *epoch, int column, const char *text)
{
    format_into(epoch->cells[column], sizeof epoch->cells[column], "%s", text);
}

static void set_number(LogEpoch *epoch, int column, double value, int decimals)
{
    set_text(epoch, column, isfinite(value) ? short_number(value, decimals).text : "");
}

static void set_fix(LogEpoch *epoch, const char *const *names, size_t count, double code)
{
    set_text(epoch, FIX, code >= 0 && code < (double)count ? names[(int)code] : "invalid");
}

static void set_accuracy(LogEpoch *epoch, double north, double east)
{
    set_number(epoch, ACCURACY, sqrt((square(north) + square(east)) / 2), 5);
}

static bool serve(Table *table, Log *log, const LogEpoch *epoch)
{
    log->served = *epoch;
    table->row = epoch->line;
    table->fraction = log->lines.bytes_read / greater(log->lines.size, 1);
    return true;
}

/* Cuts off the checksum; false if it is wrong. */
static bool check_sentence(char *sentence)
{
    char *star = strchr(sentence, '*');
    if (!star)
        return true;
    long sum = 0;
    for (const char *c = sentence + 1; c < star; c++)
        sum ^= (unsigned char)*c;
    char digits[3] = {star[1], (char)(star[1] ? star[2] : 0), 0};
    *star = '\0';
    return digits[1] && strtol(digits, NULL, 16) == sum;
}

/* From ddmm.mmmm and a hemisphere, the second of which is the negative one. */
static double nmea_angle(const Log *log, size_t index, const char *hemispheres)
{
    double value = number(log, index), degrees = floor(value / 100),
           minutes = value - 100 * degrees;
    char side = *word(log, index + 1);
    if (!side || !strchr(hemispheres, side) || minutes >= 60)
        return NAN;
    return (side == hemispheres[1] ? -1 : 1) * (degrees + minutes / 60);
}

static bool parse_gga(Log *log)
{
    static const char *const QUALITIES[] = {"invalid", "single",    "dgps",    "single",  "fixed",
                                            "float",   "estimated", "invalid", "invalid", "dgps"};
    LogEpoch *epoch = &log->pending;
    double latitude = nmea_angle(log, 2, "NS"), longitude = nmea_angle(log, 4, "EW");
    if (!isfinite(latitude + longitude + number(log, 6)) && *word(log, 2))
        return false;
    set_number(epoch, LATITUDE, latitude, 12);
    set_number(epoch, LONGITUDE, longitude, 12);
    set_number(epoch, HEIGHT, number(log, 9), 4);
    set_fix(epoch, QUALITIES, COUNT_OF(QUALITIES), number(log, 6));
    set_text(epoch, SATELLITES, word(log, 7));
    epoch->line = log->lines.number;
    return true;
}

static void count_damaged(Log *log)
{
    log->first_damaged = log->damaged++ ? log->first_damaged : log->lines.number;
}

static void finish_epoch(Table *table, Log *log)
{
    const char *clock = log->clock;
    if (strlen(clock) >= 6)
        format_into(log->pending.cells[TIME], sizeof log->pending.cells[TIME], "%s%.2s:%.2s:%s",
                    log->date, clock, clock + 2, clock + 4);
    serve(table, log, &log->pending);
    log->pending = (LogEpoch){.line = 0};
}

static bool advance_nmea(Table *table)
{
    Log *log = table->state;
    for (char *line = NULL; (line = lines_next(&log->lines));) {
        char *sentence = strchr(line, '$');
        char type[4] = "";
        if (sentence && strlen(sentence) > 6)
            memcpy(type, sentence + 3, 3);
        if (!sentence || !word_in("GGA,GST,RMC", type))
            continue;
        if (!check_sentence(sentence)) {
            count_damaged(log);
            continue;
        }
        split_cells(table->pool, sentence, ',', &log->words);
        bool is_gga = same_name(type, "GGA"), later = strcmp(word(log, 1), log->clock) != 0;
        bool ready = log->pending.line && (later || is_gga);
        if (ready)
            finish_epoch(table, log);
        else if (later)
            log->pending = (LogEpoch){.line = 0};
        format_into(log->clock, sizeof log->clock, "%s", word(log, 1));
        const char *date = word(log, 9);
        if (is_gga && !parse_gga(log))
            count_damaged(log);
        else if (same_name(type, "GST"))
            set_accuracy(&log->pending, number(log, 6), number(log, 7));
        else if (same_name(type, "RMC") && strlen(date) == 6)
            format_into(log->date, sizeof log->date, "20%s-%.2s-%.2s ", date + 4, date + 2, date);
        if (ready)
            return true;
    }
    if (log->pending.line && table->context->status == TA_OK) {
        finish_epoch(table, log);
        return true;
    }
    if (log->damaged)
        warn(table->context, "skipped %zu damaged NMEA sentence%s, the first on line %zu",
             log->damaged, plural(log->damaged), log->first_damaged);
    log->damaged = 0;
    return false;
}

static double sexagesimal(const Log *log, size_t index)
{
    double size =
        fabs(number(log, index)) + number(log, index + 1) / 60 + number(log, index + 2) / 3600;
    return *word(log, index) == '-' ? -size : size;
}

static bool read_solution(Table *table, Log *log)
{
    static const char *const QUALITIES[] = {"invalid", "fixed",  "float", "dgps",
                                            "dgps",    "single", "ppp",   "estimated"};
    LogEpoch epoch = {.line = table->row = log->lines.number};
    bool wide = log->form == POS_SEXAGESIMAL;
    size_t quality = wide ? 9 : 5;
    double position[3] = {wide ? sexagesimal(log, 2) : number(log, 2),
                          wide ? sexagesimal(log, 5) : number(log, 3), number(log, quality - 1)};
    if (!isfinite(position[0] + position[1] + position[2] + number(log, quality)))
        return FAIL_AT_ROW(table, "it is not a whole RTKLIB solution of time, position and Q; "
                                  "correct it or delete the line");
    if (log->form == POS_ECEF)
        TRY(from_earth_centred(table->context, &log->to_degrees, position));
    bool in_weeks = isfinite(number(log, 0));
    format_into(epoch.cells[TIME], sizeof epoch.cells[TIME], "%s %s", word(log, 0), word(log, 1));
    if (in_weeks)
        set_number(&epoch, TIME, 604800 * number(log, 0) + number(log, 1), 4);
    set_number(&epoch, LATITUDE, position[0], 12);
    set_number(&epoch, LONGITUDE, position[1], 12);
    set_number(&epoch, HEIGHT, position[2], 4);
    set_fix(&epoch, QUALITIES, COUNT_OF(QUALITIES), number(log, quality));
    set_text(&epoch, SATELLITES, word(log, quality + 1));
    set_accuracy(&epoch, number(log, quality + 2), number(log, quality + 3));
    return serve(table, log, &epoch);
}

static bool advance_pos(Table *table)
{
    Log *log = table->state;
    for (char *line = NULL; (line = lines_next(&log->lines));) {
        if (strstr(line, "e-baseline(m)"))
            return FAIL(table->context, "it holds baselines, not positions; export it from RTKLIB "
                                        "as latitude and longitude");
        if (strstr(line, "x-ecef(m)") || strstr(line, "latitude(d"))
            log->form = strstr(line, "x-ecef(m)")      ? POS_ECEF
                        : strstr(line, "latitude(deg") ? POS_DEGREES
                                                       : POS_SEXAGESIMAL;
        for (char *c = line; (c = strpbrk(c, ",;"));)
            *c = ' ';
        split_cells(table->pool, line, ' ', &log->words);
        if (log->words.count > 0 && !strchr("%#", *word(log, 0)))
            return read_solution(table, log);
    }
    return false;
}

bool receiver_table_open(Table *table, const char *path)
{
    static const char *const EXAMPLE[] = {"00:00:00", "0", "0", "0", "fixed", "0", "0"};
    Log *log = POOL_NEW(table->pool, Log, 1);
    for (int i = 0; log && i < COLUMN_COUNT; i++)
        (void)(LIST_PUSH(table->pool, table->names, NAMES[i]) &&
               LIST_PUSH(table->pool, table->cells, log->served.cells[i]));
    if (!log ||
        !LIST_PUSH(table->pool, table->preview,
                   ((Cells){(const char **)EXAMPLE, COLUMN_COUNT, 0})) ||
        table->pool->failed)
        return FAIL_MEMORY(table->context);
    char start[4096];
    peek_file(path, start, sizeof start);
    table->has_header = true;
    table->state = log;
    table->advance = is_pos(start) ? advance_pos : advance_nmea;
    return crs_from_text(table->context, "EPSG:4326", &table->crs) &&
           lines_open(table->context, table->pool, path, &log->lines);
}

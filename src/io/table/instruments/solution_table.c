/* RTKLIB solutions as a table. A line is a time, a position, Q, the number of satellites, three
 * sigmas and three signed roots of covariances, then the age and the ratio. */
#include "io/table/cells.h"
#include "io/table/instruments/instruments.h"
#include "io/table/instruments/own_columns.h"
#include "io/table/lines.h"

#include <string.h>

#define SECONDS_PER_WEEK 604800
#define TOKYO_DATUM 4301     /* its EPSG code; RTKLIB offers it beside WGS 84 */
#define WORDS_FROM_Q 10      /* in a whole line */
#define DEGREE_DECIMALS 6    /* at least; RTKLIB gives nine to degrees and four to metres */
#define HIGHEST_GROUND 9e3   /* m; a third coordinate beyond it is no height */
#define LONGEST_BASELINE 1e5 /* m; larger values are those of a grid */

typedef enum { FORM_UNKNOWN, FORM_DEGREES, FORM_DMS, FORM_ECEF, FORM_BASELINE } PositionForm;

typedef struct {
    Lines lines;
    Cells words;
    PositionForm form;
    bool is_on_tokyo_datum;
    bool is_held;         /* the words are of a line that is yet to be served */
    Transform to_degrees; /* from earth-centred coordinates, once one is met */
    char time[64];
    ReceiverTexts texts;
} Solutions;

static const char *word(const Solutions *file, size_t index)
{
    return index < file->words.count ? file->words.items[index] : "";
}

/* NaN if it is none. */
static double number(const Solutions *file, size_t index)
{
    double value = NAN;
    return parse_number(word(file, index), &value) ? value : NAN;
}

static bool is_whole(const Solutions *file, size_t index, double least, double most)
{
    return !strpbrk(word(file, index), ".,") && number(file, index) >= least &&
           number(file, index) <= most;
}

static void read_header_line(Solutions *file, const char *line)
{
    file->is_on_tokyo_datum |= strstr(line, "height=Tokyo") != NULL;
    if (strstr(line, "e-baseline(m)"))
        file->form = FORM_BASELINE;
    else if (strstr(line, "x-ecef(m)"))
        file->form = FORM_ECEF;
    else if (strstr(line, "latitude(d"))
        file->form = strstr(line, "latitude(deg") ? FORM_DEGREES : FORM_DMS;
}

/* Moves to the next line that is no comment. The separator is the user's choice. */
static bool next_words(Pool *pool, Solutions *file)
{
    for (char *line = NULL; (line = lines_next(&file->lines));) {
        char first = line[strspn(line, " \t\"")];
        /* The last line of the header may have lost its mark to an editor. */
        bool is_header =
            first == '%' || (!is_digit(first) && strstr(line, "GPST") && strstr(line, " Q "));
        if (is_header)
            read_header_line(file, line);
        if (is_header || first == '#')
            continue;
        const char *separators = strchr(line, '.') && !strchr(line, ';') ? ",|\"" : ";|\"";
        for (char *c = line; (c = strpbrk(c, separators));)
            *c = ' ';
        split_cells(pool, line, ' ', &file->words);
        if (file->words.count > 0 && word(file, 0)[strspn(word(file, 0), ",")])
            return true;
    }
    return false;
}

/* A time takes two words, unless a T joins its date and clock. */
static size_t position_index(const Solutions *file)
{
    return strchr(word(file, 0), ':') ? 1 : 2;
}

static size_t quality_index(const Solutions *file, PositionForm form)
{
    return position_index(file) + (form == FORM_DMS ? 7 : 3);
}

static PositionForm form_by_values(const Solutions *file)
{
    size_t at = position_index(file);
    double first = number(file, at), second = number(file, at + 1), third = number(file, at + 2);
    double radius = hypot(hypot(first, second), third);
    const char *point = strpbrk(word(file, at), ".,");
    if (is_whole(file, at, -90, 90) && is_whole(file, at + 1, 0, 59) &&
        is_whole(file, at + 3, -180, 180) && is_whole(file, at + 4, 0, 59))
        return FORM_DMS;
    if (radius > 6.35e6 && radius < 6.39e6 && fabs(third) > HIGHEST_GROUND)
        return FORM_ECEF;
    if (fabs(first) <= 90 && fabs(second) <= 180 && point && strlen(point + 1) >= DEGREE_DECIMALS)
        return FORM_DEGREES;
    return radius < LONGEST_BASELINE ? FORM_BASELINE : FORM_UNKNOWN;
}

/* The form of a line that no header explains. It must be whole, unless the file's name or RTKLIB's
 * way of writing a date vouches for it. */
static PositionForm form_of_bare_line(const Solutions *file, const char *path)
{
    PositionForm form = form_by_values(file);
    size_t quality = quality_index(file, form);
    bool has_clock = strchr(word(file, position_index(file) - 1), ':') != NULL;
    bool has_week = is_whole(file, 0, 0, 9999) && number(file, 1) <= SECONDS_PER_WEEK;
    bool is_vouched = has_extension(path, "llh,pos") ||
                      (has_clock && form != FORM_BASELINE &&
                       strlen(word(file, 0)) == strlen("2026/06/14") && word(file, 0)[4] == '/');
    bool is_solution = (has_clock || has_week) && is_whole(file, quality, 0, 7) &&
                       is_whole(file, quality + 1, 0, 255) &&
                       (is_vouched || isfinite(number(file, quality + WORDS_FROM_Q - 1)));
    return is_solution ? form : FORM_UNKNOWN;
}

static void hold_next_line(Pool *pool, const char *path, Solutions *file)
{
    file->is_held = next_words(pool, file);
    if (file->is_held && file->form == FORM_UNKNOWN)
        file->form = form_of_bare_line(file, path);
}

/* Reads as far as the first solution. A log taken from a stream may begin within a line. */
static bool start_solutions(Context *context, Pool *pool, const char *path, Solutions *file)
{
    TRY(lines_open(context, pool, path, &file->lines));
    hold_next_line(pool, path, file);
    if (file->is_held && file->form == FORM_UNKNOWN && count_numbers(file->words) > 0) {
        size_t line = file->lines.number;
        hold_next_line(pool, path, file);
        if (file->form != FORM_UNKNOWN)
            warn(context, "skipped line %zu, which is not a whole RTKLIB solution", line);
    }
    return context->status == TA_OK;
}

bool is_solution_file(Context *context, const char *path)
{
    Context trial = {.parent = context, .quiet = true};
    Solutions file = {.form = FORM_UNKNOWN};
    bool is_solution =
        start_solutions(&trial, &trial.pool, path, &file) && file.form != FORM_UNKNOWN;
    return end_trial(&trial) && is_solution;
}

static double sexagesimal(const Solutions *file, size_t index)
{
    double size =
        fabs(number(file, index)) + number(file, index + 1) / 60 + number(file, index + 2) / 3600;
    return *word(file, index) == '-' ? -size : size;
}

static double covariance(const Solutions *file, size_t index)
{
    double root = number(file, index);
    return isnan(root) ? 0 : root * fabs(root);
}

/* What is left of the variance in X, Y and Z without that along the vertical. */
static double level_variance(const Solutions *file, size_t sigmas, const ReceiverFix *fix)
{
    double latitude = fix->latitude * DEGREE, longitude = fix->longitude * DEGREE;
    double up[3] = {cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)};
    double variance = 0;
    for (size_t i = 0; i < 3; i++)
        variance += (1 - square(up[i])) * square(number(file, sigmas + i)) -
                    2 * up[i] * up[(i + 1) % 3] * covariance(file, sigmas + 3 + i);
    return variance;
}

static const char *time_text(Solutions *file)
{
    double seconds = SECONDS_PER_WEEK * number(file, 0) + number(file, 1);
    if (position_index(file) == 1)
        return word(file, 0);
    if (isfinite(seconds))
        format_into(file->time, sizeof file->time, "%s", short_number(seconds, 4).text);
    else
        format_into(file->time, sizeof file->time, "%s %s", word(file, 0), word(file, 1));
    return file->time;
}

static bool serve_solution(Table *table, Solutions *file)
{
    static const char *const FIXES[] = {"invalid", "fixed",  "float", "dgps",
                                        "dgps",    "single", "ppp",   "estimated"};
    size_t at = position_index(file), quality = quality_index(file, file->form);
    bool is_dms = file->form == FORM_DMS;
    double position[3] = {is_dms ? sexagesimal(file, at) : number(file, at),
                          is_dms ? sexagesimal(file, at + 3) : number(file, at + 1),
                          number(file, quality - 1)};
    double code = number(file, quality);
    if (!isfinite(position[0] + position[1] + position[2]) || code != floor(code))
        return FAIL_AT_ROW(table, "it is not a whole RTKLIB solution of time, position and Q; "
                                  "correct it or delete the line");
    if (file->form == FORM_ECEF)
        TRY(from_earth_centred(table->context, &file->to_degrees, position));
    ReceiverFix fix = {.time = time_text(file),
                       .fix = code >= 0 && code <= 7 ? FIXES[(int)code] : "invalid",
                       .latitude = position[0],
                       .longitude = position[1],
                       .height = position[2],
                       .satellites = number(file, quality + 1)};
    double variance = file->form == FORM_ECEF
                          ? level_variance(file, quality + 2, &fix)
                          : square(number(file, quality + 2)) + square(number(file, quality + 3));
    fix.accuracy = sqrt(variance / 2);
    set_receiver_cells(table, fix, &file->texts);
    return true;
}

static bool advance(Table *table)
{
    Solutions *file = table->state;
    if (!file->is_held && !next_words(table->pool, file))
        return false;
    file->is_held = false;
    table->row = file->lines.number;
    table->fraction = file->lines.bytes_read / greater(file->lines.size, 1);
    if (file->form == FORM_BASELINE)
        return FAIL(table->context, "it holds baselines, not positions; export it from RTKLIB "
                                    "as latitude and longitude");
    return serve_solution(table, file);
}

bool solution_table_open(Table *table, const char *path)
{
    Solutions *file = POOL_NEW(table->pool, Solutions, 1);
    if (!file)
        return FAIL_MEMORY(table->context);
    table->state = file;
    table->advance = advance;
    return set_receiver_columns(table) &&
           start_solutions(table->context, table->pool, path, file) &&
           crs_from_epsg(table->context, file->is_on_tokyo_datum ? TOKYO_DATUM : 4326, &table->crs);
}

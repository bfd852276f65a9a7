/* Leica GSI-8 and GSI-16 as a table of points. A line is a run of words, each with two digits of
 * index, four characters of information, a sign, and 8 or 16 characters of data. */
#include "io/table/instruments/instruments.h"
#include "io/table/instruments/own_columns.h"
#include "io/table/lines.h"
#include "io/table/units.h"

#include <string.h>

#define HEAD_LENGTH 7 /* of a word, before its data */
#define UNIT_PLACE 5
#define MAX_DATA 24 /* characters; some programs let a value overflow its word */

enum {
    WORD_NAME = 11,
    WORD_DIRECTION = 21,
    WORD_CODE_BLOCK = 41,
    WORD_REMARK = 71, /* where instruments put a point's code */
    WORD_EASTING = 81,
    WORD_HEIGHT = 83,
    WORD_STATION_EASTING = 84,
};

enum { NAME, EASTING, NORTHING, HEIGHT, CODE };

typedef struct {
    int index;
    char unit, sign;
    char data[MAX_DATA + 1];
} GsiWord;

/* Lines of a kind that gives no point. */
typedef struct {
    size_t count, first;
} PassedLines;

typedef struct {
    Lines lines;
    /* Of the current line. */
    GsiWord name, code;
    double values[3]; /* easting, northing and height, in the table's unit */
    bool is_polar, is_station, is_code_block;
    bool is_held; /* it is yet to be served */
    NumberText texts[3];

    const Unit *unit; /* of the first coordinate, to which any other is converted */
    size_t points;
    PassedLines polar, stations, code_blocks;
} GsiTable;

static bool is_word_head(const char *text)
{
    return strspn(text, "0123456789") >= 2 && strspn(text, "0123456789.") == HEAD_LENGTH - 1 &&
           (text[HEAD_LENGTH - 1] == '+' || text[HEAD_LENGTH - 1] == '-');
}

bool is_gsi(const char *start)
{
    while (*start && ((unsigned char)*start > '~' || strchr(" \t\r\n*", *start)))
        start++;
    size_t length = strcspn(start, " \t\r\n");
    return is_word_head(start) && (length == HEAD_LENGTH + 8 || length == HEAD_LENGTH + 16) &&
           !memchr(start, ',', length) && !memchr(start, ';', length);
}

/* Advances past a word. Text may hold blanks within its width. */
static bool parse_word(const char **cursor, size_t width, GsiWord *word)
{
    const char *text = *cursor;
    if (!is_word_head(text))
        return false;
    const char *data = text + HEAD_LENGTH;
    size_t length = 0;
    while (data[length] && (length < width || !strchr(" \t", data[length])))
        length++;
    if (length < width || length > MAX_DATA)
        return false;
    *cursor = data + length + strspn(data + length, " \t");
    *word = (GsiWord){.index = 10 * (text[0] - '0') + text[1] - '0',
                      .unit = text[UNIT_PLACE],
                      .sign = text[HEAD_LENGTH - 1]};
    while (length > 0 && data[length - 1] == ' ')
        length--;
    memcpy(word->data, data, length);
    return true;
}

/* Without the padding. */
static const char *text_of(const GsiWord *word)
{
    const char *text = word->data + strspn(word->data, "0 ");
    return !*text && word->index == WORD_NAME ? "0" : text;
}

/* Dashes stand for a value that was not measured. */
static bool read_length(const Table *table, GsiTable *gsi, const GsiWord *word, double *value)
{
    static const char CODES[] = "0.6817";
    static const struct {
        const char *unit;
        double per_unit;
    } SCALES[] = {{"m", 1e3}, {"m", 1e3}, {"m", 1e4}, {"m", 1e5}, {"ft", 1e3}, {"ft", 1e4}};
    const char *code = strchr(CODES, word->unit), *digits = word->data + strspn(word->data, " ");
    if (strchr(digits, '-') && !digits[strspn(digits, "0-")])
        return true;
    if (!code || digits[strspn(digits, "0123456789")] || !parse_number(digits, value))
        return FAIL_AT_ROW(table,
                           "the GSI word %d is not a length (unit %c, value \"%s\"); correct it or "
                           "delete the line",
                           word->index, word->unit, word->data);
    const Unit *unit = unit_spelt(SCALES[code - CODES].unit);
    gsi->unit = gsi->unit ? gsi->unit : unit;
    *value = (word->sign == '-' ? -*value : *value) / SCALES[code - CODES].per_unit *
             (unit->size / gsi->unit->size);
    return true;
}

static bool read_line(const Table *table, GsiTable *gsi, const char *line)
{
    line += strspn(line, " \t");
    size_t width = *line == '*' || strcspn(line, " \t") >= HEAD_LENGTH + 16 ? 16 : 8;
    gsi->name = gsi->code = (GsiWord){.index = 0};
    gsi->values[0] = gsi->values[1] = gsi->values[2] = NAN;
    gsi->is_polar = gsi->is_station = gsi->is_code_block = false;
    for (line += *line == '*'; *line;) {
        GsiWord word;
        if (!parse_word(&line, width, &word))
            return FAIL_AT_ROW(table,
                               "\"%.24s\" is not a whole GSI-%zu word; correct it or delete the "
                               "line",
                               line, width);
        if (word.index == WORD_NAME)
            gsi->name = word;
        else if (word.index == WORD_REMARK)
            gsi->code = word;
        else if (word.index >= WORD_EASTING && word.index <= WORD_HEIGHT)
            TRY(read_length(table, gsi, &word, &gsi->values[word.index - WORD_EASTING]));
        gsi->is_polar |= word.index == WORD_DIRECTION;
        gsi->is_station |= word.index == WORD_STATION_EASTING;
        gsi->is_code_block |= word.index == WORD_CODE_BLOCK;
    }
    return true;
}

static void pass_line(PassedLines *lines, size_t number)
{
    lines->first = lines->count++ ? lines->first : number;
}

/* False at the end or on failure. A named line with nothing else is a point without a place. */
static bool next_point(Table *table, GsiTable *gsi)
{
    for (const char *line = NULL; (line = lines_next(&gsi->lines));) {
        table->row = gsi->lines.number;
        TRY(read_line(table, gsi, line));
        if (!isnan(gsi->values[0]) || !isnan(gsi->values[1])) {
            gsi->points++;
            return true;
        }
        if (gsi->is_station)
            pass_line(&gsi->stations, table->row);
        else if (gsi->is_polar)
            pass_line(&gsi->polar, table->row);
        else if (gsi->is_code_block)
            pass_line(&gsi->code_blocks, table->row);
        else if (gsi->name.index && gsi->points > 0)
            return true;
    }
    return false;
}

static void report_passed_lines(Context *context, const GsiTable *gsi)
{
    if (gsi->polar.count)
        warn(context,
             "left out %zu GSI line%s with angles but no coordinates, the first being line %zu",
             gsi->polar.count, plural(gsi->polar.count), gsi->polar.first);
    if (gsi->stations.count)
        note(context, "Left out %zu station%s of the instrument, the first on line %zu.",
             gsi->stations.count, plural(gsi->stations.count), gsi->stations.first);
    if (gsi->code_blocks.count)
        note(context, "Did not use %zu code block%s (word 41); a point's code is its word 71.",
             gsi->code_blocks.count, plural(gsi->code_blocks.count));
}

static bool advance(Table *table)
{
    GsiTable *gsi = table->state;
    if (!gsi->is_held && !next_point(table, gsi)) {
        report_passed_lines(table->context, gsi);
        return false;
    }
    gsi->is_held = false;
    table->fraction = gsi->lines.bytes_read / greater(gsi->lines.size, 1);
    table->cells.items[NAME] = text_of(&gsi->name);
    table->cells.items[CODE] = text_of(&gsi->code);
    for (int i = 0; i < 3; i++)
        set_number_cell(table, EASTING + i, gsi->values[i], 6, &gsi->texts[i]);
    return true;
}

bool gsi_table_open(Table *table, const char *path)
{
    static const OwnColumn COLUMNS[] = {[NAME] = {"name", false},
                                        [EASTING] = {"easting", true},
                                        [NORTHING] = {"northing", true},
                                        [HEIGHT] = {"height", true},
                                        [CODE] = {"code", false}};
    GsiTable *gsi = POOL_NEW(table->pool, GsiTable, 1);
    if (!gsi)
        return FAIL_MEMORY(table->context);
    table->state = gsi;
    table->advance = advance;
    TRY(lines_open(table->context, table->pool, path, &gsi->lines));
    gsi->is_held = next_point(table, gsi);
    TRY(table->context->status == TA_OK);
    if (!gsi->is_held)
        return FAIL(table->context,
                    "it holds %sno coordinates of points (GSI words 81 and 82). Compute them in "
                    "the instrument or its software, and export those",
                    gsi->polar.count ? "angles and distances, but " : "");
    return set_own_columns(table, COLUMNS, COUNT_OF(COLUMNS)) &&
           set_column_unit(table, EASTING, gsi->unit->name) &&
           set_column_unit(table, NORTHING, gsi->unit->name) &&
           set_column_unit(table, HEIGHT, gsi->unit->name);
}

/* Delimited text as people save it: with or without a header, under titles, among comments. */
#include "base/number.h"
#include "io/table/cells.h"
#include "io/table/header_row.h"
#include "io/table/lines.h"
#include "io/table/spaced_names.h"

#include <ogr_api.h>
#include <string.h>

#define MAX_QUOTED_LINES 50 /* beyond it an open quote is a stray one */

typedef struct {
    Lines lines;
    char delimiter;
    Text joined;
    /* The lines read to judge the layout by, which are then served first. */
    const char *texts[PREVIEW_ROWS];
    size_t numbers[PREVIEW_ROWS];
    size_t count, served;
    bool is_whole;  /* no line follows them */
    UsualRow usual; /* where spaces part the cells */
    int geometry_column, crs_column;
    const char *crs; /* the first that a row names, or empty */
    OGRGeometryH geometry;
} TextTable;

/* It begins like a comment, but is a fault to report. Polish Excel has names of its own. */
static bool is_spreadsheet_error(const char *line)
{
    static const char *const ERRORS[] = {"#N/",     "#REF!",    "#VALUE!", "#DIV/", "#NAME?",
                                         "#NUM!",   "#NULL!",   "#ADR!",   "#ARG!", "#DZIEL/",
                                         "#NAZWA?", "#LICZBA!", "#ZERO!"};
    for (size_t i = 0; i < COUNT_OF(ERRORS); i++)
        if (starts_with(line, ERRORS[i]))
            return true;
    return false;
}

static bool is_comment(const char *line)
{
    line += strspn(line, " \t");
    if (*line == '#')
        return !is_spreadsheet_error(line);
    return *line == '%' || starts_with(line, "//");
}

static bool is_empty(const char *line)
{
    return !line[strspn(line, " \t,;|\"")];
}

static bool read_preview(Table *table, TextTable *text, const char *headings)
{
    size_t bytes = 0;
    for (char *line = NULL; text->count < PREVIEW_ROWS && bytes < MAX_LINE_BYTES &&
                            (line = lines_next(&text->lines));) {
        if (is_comment(line) && text->lines.number <= PREVIEW_ROWS &&
            is_commented_header(table->pool, line, headings))
            line += strspn(line, " \t#%/");
        if (is_empty(line) || is_comment(line))
            continue;
        bytes += strlen(line);
        text->numbers[text->count] = text->lines.number;
        text->texts[text->count++] = format_new(table->pool, "%s", line);
    }
    TRY(table->context->status == TA_OK);
    text->is_whole = text->count < PREVIEW_ROWS && bytes < MAX_LINE_BYTES;
    return text->count > 0 ||
           FAIL(table->context,
                "the file has no rows, only blank lines or comments; export it again");
}

static bool find_layout(Table *table, TextTable *text, const char *headings)
{
    Cells *rows = POOL_NEW(table->pool, Cells, text->count + 1);
    for (size_t i = 0; rows && i < text->count; i++) {
        char *copy = pool_copy_text(table->pool, text->texts[i]);
        if (copy)
            split_cells(table->pool, copy, text->delimiter, &rows[i]);
    }
    if (!rows || table->pool->failed)
        return FAIL_MEMORY(table->context);
    size_t header = find_header(rows, text->count, headings, &text->served);
    table->has_header = header < text->count;
    if (!table->has_header && text->served == text->count)
        return FAIL(table->context,
                    "no line holds numbers in columns, and there is no header that we know. "
                    "Separate the values by commas, semicolons, tabs or spaces");
    size_t titles = table->has_header ? header : text->served;
    if (titles > 0)
        note(table->context, "Skipped %zu title line%s, up to %s %zu.", titles, plural(titles),
             table->row_word, text->numbers[titles - 1]);
    table->preview.items = rows + text->served;
    table->preview.count = text->count - text->served;
    table->is_previewed_whole = text->is_whole;
    if (table->has_header)
        table->names = rows[header];
    if (table->has_header && text->served == header + 2)
        table->units = rows[header + 1];
    if (text->delimiter == ' ') {
        join_heading_words(table->pool, &table->names);
        text->usual = find_usual_row(table->preview.items, table->preview.count);
        for (size_t i = 0; i < table->preview.count; i++)
            (void)try_align_row(table->pool, &text->usual, &table->preview.items[i]);
    }
    for (size_t i = 0; i < table->preview.count && !table->has_header; i++)
        while (table->names.count < table->preview.items[i].count)
            if (!LIST_PUSH(table->pool, table->names, ""))
                return FAIL_MEMORY(table->context);
    return table->names.count <= MAX_COLUMNS ||
           FAIL(table->context, "it has over %d columns; put one point on each line", MAX_COLUMNS);
}

static char *next_line(Table *table, TextTable *text)
{
    if (text->served < text->count) {
        table->row = text->numbers[text->served];
        return (char *)text->texts[text->served++];
    }
    char *line = lines_next(&text->lines);
    table->row = text->lines.number;
    return line;
}

/* A quoted cell may run over several lines. */
static char *join_quoted(Table *table, TextTable *text, char *line)
{
    size_t row = table->row;
    text_clear(&text->joined);
    text_add(&text->joined, line);
    for (int i = 0; i < MAX_QUOTED_LINES && !table->pool->failed && (line = next_line(table, text));
         i++) {
        text_format(&text->joined, " %s", line);
        if (!has_open_quote(text_string(&text->joined), text->delimiter)) {
            table->row = row;
            return text->joined.data;
        }
    }
    table->row = row;
    set_row_failure(table, "a quotation mark is never closed; close it or delete it");
    return NULL;
}

static bool repeats_header(const Table *table)
{
    for (size_t i = 0; i < table->cells.count && i < table->names.count; i++)
        if (strcmp(table->cells.items[i], table->names.items[i]) != 0)
            return false;
    return table->has_header && table->cells.count == table->names.count;
}

static void drop_geometry(void *state)
{
    TextTable *text = state;
    OGR_G_DestroyGeometry(text->geometry);
    text->geometry = NULL;
}

static bool read_geometry(Table *table, TextTable *text)
{
    char *wkt = (char *)table_text(table, text->geometry_column);
    drop_geometry(text);
    if (*wkt && OGR_G_CreateFromWkt(&wkt, NULL, &text->geometry) != OGRERR_NONE)
        return FAIL_AT_ROW(table, "the geometry is not valid WKT; correct it or delete the %s",
                           table->row_word);
    table->geometry = text->geometry;
    return true;
}

static bool advance(Table *table)
{
    TextTable *text = table->state;
    for (char *line = NULL; (line = next_line(table, text));) {
        if (!is_digit(*line) && (is_empty(line) || is_comment(line)))
            continue;
        if (text->delimiter != ' ' && has_open_quote(line, text->delimiter))
            TRY(line = join_quoted(table, text, line));
        split_cells(table->pool, line, text->delimiter, &table->cells);
        if (table->cells.count == 0 || repeats_header(table))
            continue;
        if (!try_align_row(table->pool, &text->usual, &table->cells))
            return FAIL_AT_ROW(table, "it has more before its coordinates than the other lines; "
                                      "give each line the same columns");
        table->fraction = text->lines.bytes_read / greater(text->lines.size, 1);
        /* Surplus cells would shift the columns, and a coordinate would lose its decimals. */
        if (table->has_header && text->delimiter == ',' && table->cells.count > table->names.count)
            return FAIL_AT_ROW(table,
                               "it has %zu values under %zu headings. With decimal commas, "
                               "separate the values by semicolons; put text with commas in quotes",
                               table->cells.count, table->names.count);
        const char *crs = table_text(table, text->crs_column);
        if (*crs && strcmp(crs, text->crs) != 0 && !same_name(crs, text->crs))
            return FAIL_AT_ROW(table,
                               "its CRS, %.60s, is not that of the first rows; give each CRS a "
                               "file of its own, and name it alike in every row",
                               crs);
        return text->geometry_column == NO_COLUMN || read_geometry(table, text);
    }
    return false;
}

/* Numbers such as 0,5 show the decimal sign. Without any, semicolons part the values where the
 * comma is taken. */
static void find_decimal_sign(Table *table, char delimiter)
{
    size_t commas = 0, points = 0;
    bool has_thousandths = false; /* beside 0.85 alone, 1.200 still looks like thousands */
    double value = 0;
    for (size_t i = 0; i < table->preview.count; i++)
        for (size_t j = 0; j < table->preview.items[i].count; j++) {
            const char *cell = table->preview.items[i].items[j];
            char sign = decimal_sign_of(cell);
            if (!sign || ambiguous_sign(cell) || !parse_number(cell, &value))
                continue;
            ++*(sign == ',' ? &commas : &points);
            has_thousandths |= strlen(strrchr(cell, sign)) > 3;
        }
    table->decimal_comma = commas == points ? delimiter == ';' : commas > points;
    table->is_sign_sure =
        has_thousandths && (table->decimal_comma ? !points : !commas && delimiter != ';');
}

static bool read_crs(Table *table, TextTable *text)
{
    text->crs_column = table_find(table, "crs");
    text->crs = "";
    for (size_t i = 0; i < table->preview.count && !*text->crs; i++) {
        table->cells = table->preview.items[i];
        text->crs = table_text(table, text->crs_column);
    }
    table->cells = (Cells){0};
    return !*text->crs || crs_from_file_text(table->context, text->crs, &table->crs) ||
           FAIL_WITHIN(table->context, "the column \"crs\"");
}

static bool start_table(Table *table, TextTable *text, const TableRequest *request)
{
    const char *headings = format_new(table->pool, "%s,wkt,geometry,geom,crs", request->headings);
    TRY(read_preview(table, text, headings));
    if (table->pool->failed)
        return FAIL_MEMORY(table->context);
    if (!text->delimiter)
        text->delimiter = choose_delimiter(table->pool, text->texts, text->count);
    text->joined.pool = table->pool;
    table->state = text;
    table->advance = advance;
    TRY(find_layout(table, text, headings));
    find_decimal_sign(table, text->delimiter);
    text->geometry_column = table_find(table, "wkt,geometry,geom");
    table->has_geometry = text->geometry_column != NO_COLUMN;
    TRY(read_crs(table, text));
    return pool_own(table->pool, text, drop_geometry) || FAIL_MEMORY(table->context);
}

/* GIS programs put the CRS of a text file in a .prj file beside it. */
static bool read_projection_file(Table *table, const char *path)
{
    const char *dot = strrchr(path, '.');
    char wkt[8192];
    if (!dot || table->crs.wkt || strlen(path) > 400)
        return true;
    const char *beside = format_new(table->pool, "%.*s.prj", (int)(dot - path), path);
    peek_file(beside, wkt, sizeof wkt);
    return !*wkt || crs_from_file_text(table->context, wkt, &table->crs) ||
           FAIL_WITHIN(table->context, "%s", beside);
}

bool text_table_open(Table *table, const char *path, const TableRequest *request)
{
    TextTable *text = POOL_NEW(table->pool, TextTable, 1);
    if (!text)
        return FAIL_MEMORY(table->context);
    return lines_open(table->context, table->pool, path, &text->lines) &&
           start_table(table, text, request) && read_projection_file(table, path);
}

bool text_table_from(Table *table, Text content, const TableRequest *request)
{
    TextTable *text = POOL_NEW(table->pool, TextTable, 1);
    if (!text)
        return FAIL_MEMORY(table->context);
    lines_from_text(table->context, content, &text->lines);
    text->delimiter = strchr(text_string(&content), '\t') ? '\t' : '\0';
    return start_table(table, text, request);
}

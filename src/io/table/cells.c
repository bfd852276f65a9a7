#include "io/table/cells.h"

#include "base/number.h"
#include "io/table/degrees.h"

#include <string.h>

static size_t blank_length(const char *c, char delimiter)
{
    if (*c == ' ' || (*c == '\t' && delimiter != '\t'))
        return 1;
    return c[0] == '\xC2' && c[1] == '\xA0' ? 2 : 0;
}

static char *skip_blanks(const char *c, char delimiter)
{
    for (size_t length = 0; (length = blank_length(c, delimiter));)
        c += length;
    return (char *)c;
}

static char *cell_end(const char *c, char delimiter)
{
    while (*c && *c != delimiter && (delimiter != ' ' || *c != '\t'))
        c++;
    return (char *)c;
}

/* The closing quote of a cell that opens with one, or NULL. */
static char *closing_quote(const char *opening)
{
    char *c = strchr(opening + 1, '"');
    while (c && c[1] == '"')
        c = strchr(c + 2, '"');
    return c;
}

/* Moves a quoted cell's text to its start and returns where that text ends. */
static char *unquote(char *cell, const char *closing)
{
    char *to = cell;
    for (const char *from = cell + 1; from < closing; from += 1 + (*from == '"'))
        *to++ = *from;
    return to;
}

/* Two names that look the same must be the same. */
static void replace_hard_spaces(char *line)
{
    char *to = strstr(line, "\xC2\xA0");
    if (!to)
        return;
    for (const char *from = to; *from;) {
        bool is_hard = blank_length(from, '\t') == 2;
        *to++ = (char)(is_hard ? ' ' : *from);
        from += 1 + is_hard;
    }
    *to = '\0';
}

void split_cells(Pool *pool, char *line, char delimiter, Cells *cells)
{
    cells->count = 0;
    if (delimiter != ' ')
        replace_hard_spaces(line);
    for (bool more = true; more && cells->count <= MAX_COLUMNS;) {
        char *cell = skip_blanks(line, delimiter);
        char *closing = *cell == '"' ? closing_quote(cell) : NULL;
        char *end = cell_end(closing ? closing : cell, delimiter);
        more = *end != '\0';
        line = end + 1;
        end = closing ? unquote(cell, closing) : end;
        while (end > cell && (blank_length(end - 1, delimiter) ||
                              (end > cell + 1 && blank_length(end - 2, delimiter) == 2)))
            end -= end[-1] == '\xA0' ? 2 : 1;
        *end = '\0';
        cell = skip_blanks(cell, delimiter);
        /* An apostrophe keeps a spreadsheet from taking text for a formula or a date. */
        cell += cell[0] == '\'' && cell[1] && strchr("=+-@0123456789", cell[1]) && end[-1] != '\'';
        if (!LIST_PUSH(pool, *cells, cell))
            return;
    }
    while (cells->count > 0 && !*cells->items[cells->count - 1])
        cells->count--;
}

bool has_open_quote(const char *line, char delimiter)
{
    for (const char *c = strchr(line, '"') ? line : ""; *c; c += *c != '\0') {
        c = skip_blanks(c, delimiter);
        if (*c == '"' && !(c = closing_quote(c)))
            return true;
        c = cell_end(c, delimiter);
    }
    return false;
}

size_t count_numbers(Cells cells)
{
    size_t count = 0;
    double value = 0;
    for (size_t i = 0; i < cells.count; i++)
        count += parse_number(cells.items[i], &value) || is_spelt_as_angle(cells.items[i]);
    return count;
}

typedef struct {
    size_t rows;  /* with two numbers or more */
    size_t words; /* other cells in those rows */
    size_t split; /* lines with two cells or more */
} DelimiterScore;

static DelimiterScore score_delimiter(Pool *pool, const char *const *lines, size_t count,
                                      char delimiter)
{
    DelimiterScore score = {0, 0, 0};
    Text copy = {.pool = pool};
    Cells cells = {0};
    for (size_t i = 0; i < count; i++) {
        text_clear(&copy);
        text_add(&copy, lines[i]);
        if (pool->failed)
            break;
        split_cells(pool, copy.data, delimiter, &cells);
        size_t numbers = count_numbers(cells);
        score.split += cells.count >= 2;
        score.rows += numbers >= 2;
        for (size_t j = 0; j < cells.count && numbers >= 2; j++)
            score.words += *cells.items[j] != '\0';
        score.words -= numbers >= 2 ? numbers : 0;
    }
    return score;
}

/* The right delimiter yields rows of numbers, and leaves the fewest scraps that are not. */
char choose_delimiter(Pool *pool, const char *const *lines, size_t count)
{
    static const char DELIMITERS[] = {'\t', ';', '|', ',', ' '};
    DelimiterScore scores[COUNT_OF(DELIMITERS)];
    size_t most = 0, best = COUNT_OF(DELIMITERS);
    for (size_t i = 0; i < COUNT_OF(DELIMITERS); i++) {
        scores[i] = score_delimiter(pool, lines, count, DELIMITERS[i]);
        most = scores[i].rows > most ? scores[i].rows : most;
    }
    for (size_t i = 0; i < COUNT_OF(DELIMITERS); i++) {
        DelimiterScore score = scores[i];
        /* Remarks in a table of text may hold numbers between their spaces. */
        if (2 * most < count && 10 * score.split >= 7 * count)
            return DELIMITERS[i];
        if (score.rows > 0 && 2 * score.rows >= most &&
            (best == COUNT_OF(DELIMITERS) ||
             5 * score.words * scores[best].rows + score.rows * scores[best].rows <
                 5 * scores[best].words * score.rows))
            best = i;
    }
    return (char)(best < COUNT_OF(DELIMITERS) ? DELIMITERS[best] : ',');
}

#include "io/table/spaced_names.h"

#include <stdint.h>
#include <string.h>

#define GRID_DIGITS 5     /* from 10 km up a number is a coordinate, even without decimals */
#define MAX_NAME_WORDS 16 /* more is a sentence */

/* Judged without parsing, since every row of a survey comes by here. */
typedef struct {
    size_t digits; /* 0 if it is no number */
    bool has_decimals;
} Look;

static Look look_of(const char *cell)
{
    const char *whole = cell + (*cell == '-' || *cell == '+'), *c = whole;
    while (is_digit(*c))
        c++;
    Look look = {(size_t)(c - whole), *c == '.' || *c == ','};
    return look.has_decimals || !*c ? look : (Look){0, false};
}

/* In the first column, a long whole number is rather a name. */
static bool is_coordinate(Cells cells, size_t column)
{
    Look look = look_of(cells.items[column]);
    return look.digits > 0 && (look.has_decimals || (column > 0 && look.digits >= GRID_DIGITS));
}

static size_t run_from(Cells cells, size_t first)
{
    size_t end = first;
    while (end < cells.count && is_coordinate(cells, end))
        end++;
    return end - first;
}

/* The first column of two that hold coordinates, or MAX_NAME_WORDS. */
static size_t first_pair(Cells cells)
{
    for (size_t i = 0; i + 1 < cells.count && i < MAX_NAME_WORDS; i++)
        if (run_from(cells, i) >= 2)
            return i;
    return MAX_NAME_WORDS;
}

UsualRow find_usual_row(const Cells *rows, size_t count)
{
    size_t votes[MAX_NAME_WORDS + 1] = {0};
    UsualRow usual = {.least_run = SIZE_MAX, .has_decimals = true};
    for (size_t i = 0; i < count; i++)
        votes[first_pair(rows[i])]++;
    for (size_t i = 1; i < MAX_NAME_WORDS; i++)
        usual.first = votes[i] > votes[usual.first] ? i : usual.first;
    usual.is_known = 2 * votes[MAX_NAME_WORDS] < count;
    for (size_t i = 0; i < count && usual.is_known; i++) {
        if (first_pair(rows[i]) != usual.first)
            continue;
        size_t run = run_from(rows[i], usual.first);
        usual.least_run = run < usual.least_run ? run : usual.least_run;
        for (size_t j = 0; j < 2; j++) {
            Look look = look_of(rows[i].items[usual.first + j]);
            usual.digits[j] = look.digits;
            usual.has_decimals &= look.has_decimals;
        }
    }
    return usual;
}

/* A grid coordinate is told by its size, and one of a local grid by its decimals. There a northing
 * and a height look like the pair too, but end the run of numbers too soon. */
static bool has_pair_at(const UsualRow *usual, Cells cells, size_t first)
{
    if (first + 2 > cells.count)
        return false;
    for (size_t j = 0; j < 2; j++) {
        Look look = look_of(cells.items[first + j]);
        bool is_alike =
            usual->digits[j] > GRID_DIGITS
                ? look.digits + 1 >= usual->digits[j] && look.digits <= usual->digits[j] + 1
                : look.digits > 0 && (look.has_decimals || !usual->has_decimals);
        if (!is_alike)
            return false;
    }
    return usual->digits[0] > GRID_DIGITS || run_from(cells, first) >= usual->least_run;
}

/* The cells lie in order in one line, so the words can be moved up to the first. */
static void join_first_cells(Cells *cells, size_t surplus)
{
    char *end = strchr(cells->items[0], '\0');
    for (size_t i = 1; i <= surplus; i++) {
        size_t length = strlen(cells->items[i]);
        *end = ' ';
        memmove(end + 1, cells->items[i], length + 1);
        end += 1 + length;
    }
    cells->count -= surplus;
    for (size_t i = 1; i < cells->count; i++)
        cells->items[i] = cells->items[i + surplus];
}

static void add_empty_cell(Pool *pool, Cells *cells, size_t column)
{
    if (!LIST_PUSH(pool, *cells, ""))
        return;
    for (size_t i = cells->count - 1; i > column; i--)
        cells->items[i] = cells->items[i - 1];
    cells->items[column] = "";
}

bool try_align_row(Pool *pool, const UsualRow *usual, Cells *cells)
{
    if (!usual->is_known || has_pair_at(usual, *cells, usual->first))
        return true;
    size_t found = 0;
    while (found < MAX_NAME_WORDS && !has_pair_at(usual, *cells, found))
        found++;
    if (found == MAX_NAME_WORDS)
        return true;
    if (usual->first == 0)
        return found == 1 && look_of(cells->items[0]).digits == 0;
    if (found > usual->first)
        join_first_cells(cells, found - usual->first);
    for (; found < usual->first; found++)
        add_empty_cell(pool, cells, found);
    return true;
}

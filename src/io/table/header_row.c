#include "io/table/header_row.h"

#include "base/number.h"
#include "io/table/cells.h"
#include "io/table/headings.h"
#include "io/table/units.h"
#include "numerics/statistics.h"

#include <string.h>

static size_t known_headings(Cells cells, const char *headings)
{
    size_t count = 0;
    for (size_t i = 0; i < cells.count; i++)
        count += heading_rank(headings, heading_of_text(cells.items[i]).key) >= 0;
    return count;
}

bool is_commented_header(Pool *pool, const char *line, const char *headings)
{
    char *copy = pool_copy_text(pool, line);
    Cells words = {0};
    for (char *c = copy; c && *c; c++)
        *c = (char)(strchr("#%/,;|", *c) ? ' ' : *c);
    if (copy)
        split_cells(pool, copy, ' ', &words);
    size_t known = known_headings(words, headings);
    return known >= 2 && known + 1 >= words.count && count_numbers(words) == 0;
}

static double largest_number(Cells cells)
{
    double largest = 0, value = 0;
    for (size_t i = 0; i < cells.count; i++)
        if (parse_number(cells.items[i], &value))
            largest = greater(largest, fabs(value));
    return largest;
}

/* The first row like the usual one in its form or in the size of its numbers. */
static size_t first_data_row(const Cells *rows, size_t count)
{
    double sizes[PREVIEW_ROWS], widths[PREVIEW_ROWS], numbers[PREVIEW_ROWS];
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (count_numbers(rows[i]) > 0) {
            sizes[found] = largest_number(rows[i]);
            widths[found] = (double)rows[i].count;
            numbers[found++] = (double)count_numbers(rows[i]);
        }
    double size = median(sizes, found), width = median(widths, found),
           usual = median(numbers, found);
    for (size_t i = 0; i < count; i++) {
        double own = (double)count_numbers(rows[i]);
        if (own > 0 && (((double)rows[i].count == width && own >= usual) ||
                        (rows[i].count > 1 && largest_number(rows[i]) > size / 2)))
            return i;
    }
    return count;
}

static bool is_row_of_units(Cells cells)
{
    size_t units = 0, others = 0;
    for (size_t i = 0; i < cells.count; i++) {
        const char *cell = cells.items[i];
        bool is_unit = *cell == '[' || *cell == '(' || unit_spelt(heading_of_text(cell).key);
        units += is_unit;
        others += !is_unit && *heading_of_text(cell).key;
    }
    return (units > others || others == 0) && count_numbers(cells) == 0;
}

size_t find_header(const Cells *rows, size_t count, const char *headings, size_t *data)
{
    *data = first_data_row(rows, count);
    size_t header = count, best = 0;
    for (size_t i = 0; i < *data; i++) {
        size_t known = known_headings(rows[i], headings);
        /* A title may hold a known word or two among many others. */
        bool plausible = 2 * known >= rows[i].count ||
                         (*data < count && rows[i].count >= rows[*data].count && i + 1 == *data);
        if (known > best && plausible) {
            header = i;
            best = known;
        }
    }
    if (header == count && *data > 0 && *data < count &&
        rows[*data - 1].count >= rows[*data].count && count_numbers(rows[*data - 1]) == 0)
        header = *data - 1;
    if (header < count)
        *data = header + 1 + (header + 1 < *data && is_row_of_units(rows[header + 1]));
    return header;
}

void join_heading_words(Pool *pool, Cells *names)
{
    size_t kept = 0;
    for (size_t i = 0; i < names->count; i++) {
        const char *word = names->items[i];
        if (kept > 0 &&
            (*word == '[' || *word == '(' || word_in("pkt,pkt.,punktu,no,no.,number", word)))
            names->items[kept - 1] = format_new(pool, "%s %s", names->items[kept - 1], word);
        else
            names->items[kept++] = word;
    }
    names->count = kept;
}

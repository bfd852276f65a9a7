#include "io/survey/split_angles.h"

#include "io/table/degrees.h"
#include "io/table/headings.h"

#include <string.h>

#define MAX_WIDTH 4        /* cells of an angle: degrees, minutes, seconds and a letter */
#define MAX_SPREAD 0.5     /* degrees over the first rows; counts and codes vary by whole ones */
#define COARSEST_STEP 2e-6 /* degrees, or 0.2 m: no survey is rounded further */
#define ANGLE_BYTES 96

typedef struct {
    size_t first, width; /* of the first angle; the second follows it */
    /* The table as it was. */
    bool (*advance)(Table *table);
    void *state;
    Cells names, cells;
    char texts[2][ANGLE_BYTES];
} SplitAngles;

static void join_cells(Cells row, size_t first, size_t width, char text[ANGLE_BYTES])
{
    size_t length = 0;
    *text = '\0';
    for (size_t i = first; i < first + width && i < row.count && length < ANGLE_BYTES; i++)
        if (*row.items[i])
            length += format_into(text + length, ANGLE_BYTES - length, "%s%s", length ? " " : "",
                                  row.items[i]);
}

/* Most rows must agree; the others are then refused by their line. */
static bool is_angle_at(const Table *table, size_t first, size_t width)
{
    size_t angles = 0, others = 0;
    double model = NAN, step = INFINITY;
    for (size_t i = 0; i < table->preview.count && 2 * others < table->preview.count; i++) {
        Cells row = table->preview.items[i];
        char text[ANGLE_BYTES];
        Degrees angle;
        join_cells(row, first, width, text);
        if (first + width > row.count || !*row.items[first] || !*row.items[first + width - 1] ||
            !parse_degrees(text, PACKING_NONE, &angle) ||
            (!angle.axis && (fabs(angle.value) > 180 || fabs(angle.value - model) > MAX_SPREAD))) {
            others++;
            continue;
        }
        model = angle.value;
        step = angle.axis && fabs(angle.value) <= 18000 ? 0 : lesser(step, angle.step);
        angles++;
    }
    return 2 * angles > table->preview.count && step <= COARSEST_STEP;
}

/* A heading for each cell, and not for each angle. */
static bool heads_every_cell(const Table *table, size_t width)
{
    return !table->has_header ||
           table->names.count + width - 1 > table->preview.items[table->preview.count / 2].count;
}

static bool is_headed_as_angle(const Table *table, size_t column)
{
    Heading heading =
        heading_of_text(column < table->names.count ? table->names.items[column] : "");
    return mentions(heading.key, "lat,lon,szer,dlug,breite,lange,deg") ||
           word_in("b,l,fi,phi,lambda", heading.key);
}

static bool try_find_angles(const Table *table, SplitAngles *split)
{
    for (split->width = MAX_WIDTH; split->width > 1; split->width--)
        for (split->first = 0; split->first + 1 < table->names.count; split->first++)
            if ((!table->has_header || is_headed_as_angle(table, split->first)) &&
                is_angle_at(table, split->first, split->width) &&
                is_angle_at(table, split->first + split->width, split->width))
                return true;
    return false;
}

/* The row with one cell for each angle, which is `first` or `second`. */
static bool narrow(Pool *pool, const SplitAngles *split, Cells row, const char *first,
                   const char *second, Cells *narrowed)
{
    narrowed->count = 0;
    for (size_t i = 0; i < row.count; i++) {
        bool is_first = i == split->first, is_second = i == split->first + split->width;
        if (i < split->first || i >= split->first + 2 * split->width || is_first || is_second)
            TRY(LIST_PUSH(pool, *narrowed, is_first ? first : is_second ? second : row.items[i]));
    }
    return true;
}

static bool narrow_row(Pool *pool, SplitAngles *split, Cells row, Cells *narrowed)
{
    join_cells(row, split->first, split->width, split->texts[0]);
    join_cells(row, split->first + split->width, split->width, split->texts[1]);
    return narrow(pool, split, row, split->texts[0], split->texts[1], narrowed);
}

static bool advance(Table *table)
{
    SplitAngles *split = table->state;
    Cells names = table->names, cells = table->cells;
    table->names = split->names;
    table->cells = split->cells;
    table->state = split->state;
    bool found = split->advance(table);
    split->cells = table->cells;
    table->names = names;
    table->cells = cells;
    table->state = split;
    return found && (narrow_row(table->pool, split, split->cells, &table->cells) ||
                     FAIL_MEMORY(table->context));
}

static bool narrow_headings(Pool *pool, const SplitAngles *split, Cells *headings)
{
    Cells wide = *headings;
    size_t second = split->first + split->width;
    *headings = (Cells){0};
    return narrow(pool, split, wide, split->first < wide.count ? wide.items[split->first] : "",
                  second < wide.count ? wide.items[second] : "", headings);
}

static bool narrow_table(Table *table, SplitAngles *split)
{
    Pool *pool = table->pool;
    if (heads_every_cell(table, split->width))
        TRY(narrow_headings(pool, split, &table->names) &&
            narrow_headings(pool, split, &table->units));
    for (size_t i = 0; i < table->preview.count; i++) {
        Cells row = {0};
        TRY(narrow_row(pool, split, table->preview.items[i], &row));
        for (size_t j = split->first; j < split->first + 2 && j < row.count; j++)
            row.items[j] = format_new(pool, "%s", row.items[j]);
        table->preview.items[i] = row;
    }
    return !pool->failed;
}

bool join_split_angles(Table *table)
{
    SplitAngles found = {.advance = table->advance, .state = table->state, .names = table->names};
    if (table->has_own_columns || table->layer || table->has_geometry ||
        !try_find_angles(table, &found))
        return true;
    SplitAngles *split = POOL_NEW(table->pool, SplitAngles, 1);
    if (!split)
        return FAIL_MEMORY(table->context);
    *split = found;
    table->advance = advance;
    table->state = split;
    note(table->context, "Read columns %zu to %zu as two angles.", split->first + 1,
         split->first + 2 * split->width);
    return narrow_table(table, split) || FAIL_MEMORY(table->context);
}

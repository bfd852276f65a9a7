/* Columns that know what they hold. Every reader of a table goes through them, so that a heading,
 * a unit and a number mean the same in each, and so that no column is passed over in silence.
 *
 *     enum { NAME, FROM, SLEW, COLUMN_COUNT };
 *     static const ColumnSpec SPECS[COLUMN_COUNT] = {
 *         [NAME] = {"name", .keys = "name,nazwa"},
 *         [FROM] = {"station_from", KEYS_STATION_FROM, .measure = MEASURE_STATION},
 *         [SLEW] = {"max_slew", "maxslew,slew", MEASURE_LENGTH, .resembles = "slew,przesun"}};
 *     static const TableSpec SPEC = {SPECS, COLUMN_COUNT, .harmless = "verdict"};
 *
 *     Column columns[COLUMN_COUNT];
 *     TRY(table_open(..., &(TableRequest){.headings = spec_headings(pool, &SPEC)}, &table));
 *     TRY(bind_columns(&table, &SPEC, columns));
 *     TRY(report_unused_columns(path, &SPEC, columns));
 *     while (table_next(&table))
 *         TRY(cell_place(columns[FROM], &from, &is_km) && cell_number(columns[SLEW], &slew));
 */
#ifndef TA_IO_TABLE_COLUMN_H
#define TA_IO_TABLE_COLUMN_H

#include "io/table/headings.h"
#include "io/table/table.h"
#include "io/table/units.h"

/* A column that a reader knows. */
typedef struct {
    const char *name; /* the heading that messages advise */
    const char *keys; /* comma-separated, the likeliest first; headings.h has the shared ones */
    Measure measure;
    /* Comma-separated parts of keys, or NULL. An unused heading that holds one is a near miss of
     * this column, as is one that misspells any of `keys`. */
    const char *resembles;
} ColumnSpec;

typedef struct {
    const ColumnSpec *columns;
    size_t count;
    /* Comma-separated keys, or NULL, of columns that change nothing, such as those that we derive
     * and write. Row numbers, remarks, the geometry and the CRS need no listing. */
    const char *harmless;
    bool is_strict; /* a near miss of a column that the table lacks is an error, not a warning */
} TableSpec;

/* A column of an open table, which must not move while this is in use. */
typedef struct {
    const Table *table;
    int index; /* or NO_COLUMN; its cells are then empty */
    Measure measure;
    const Unit *unit; /* that the heading or a row of units names or implies; or NULL */
    double factor;    /* from that unit to the measure's own; 1 without one */
} Column;

/* For TableRequest.headings. */
const char *spec_headings(Pool *pool, const TableSpec *spec);

/* Fills one of `columns` for each of the spec's, in a table that may have been typed. Fails as
 * column_at does, and where only one of a pair such as _from and _to names its unit. Notes how it
 * will read a number such as 1.200 where the table leaves a doubt. */
bool bind_columns(const Table *table, const TableSpec *spec, Column *columns);

/* One column that the reader has found by itself; `index` may be NO_COLUMN. Fails if its unit is
 * unknown or does not fit the measure. For a station, "km od" and "km" imply kilometres. */
bool column_at(const Table *table, int index, Measure measure, Column *column);

/* The heading of a column, with the unit from a row of units if there is one. */
Heading column_heading(const Table *table, int index);

static inline bool is_present(Column column)
{
    return column.index != NO_COLUMN;
}

/* Warns of the columns that are neither among `columns`, harmless nor empty, and names the right
 * heading for a near miss. Fails only by `is_strict`. `path` begins each warning. */
bool report_unused_columns(const char *path, const TableSpec *spec, const Column *columns);

/* The cells of the current row. An empty one is "" or NaN, and a failure names the row. */

/* Lasts until the next cell is read. */
const char *cell_text(Column column);

/* In the measure's unit. Refuses a number such as 1,200 or 1.200 whose sign is not the table's
 * decimal one, unless it is an angle or a cant, which is never in the thousands. */
bool cell_number(Column column, double *value);

/* Likewise but without that doubt, and as fast as table_number: for what an instrument wrote. */
bool cell_reading(Column column, double *value);

/* Metres from a number in the column's unit, "12+345.67" or "km 12.3". Under a heading such as
 * kilometrage, with no unit, it refuses a plain number that could be metres or kilometres. */
bool cell_station(Column column, double *station);

/* Likewise, for a place that nothing else in the table confirms: 1,250 then needs a unit in the
 * heading. `is_kilometrage` tells that the cell or the heading speaks of the line's kilometrage,
 * which differs from the station after an equation. */
bool cell_place(Column column, double *station, bool *is_kilometrage);

#endif

/* Finding columns and their units, and reading their cells. */
#include "io/table/column.h"

#include "base/number.h"

#include <string.h>

#define LONGEST_LINE_KM 1000 /* a plain kilometrage from here up is in metres */

const char *spec_headings(Pool *pool, const TableSpec *spec)
{
    Text all = {.pool = pool};
    for (size_t i = 0; i < spec->count; i++)
        text_add_item(&all, spec->columns[i].keys);
    return text_string(&all);
}

Heading column_heading(const Table *table, int index)
{
    if (index == NO_COLUMN)
        return heading_of_text("");
    Heading heading = heading_of_text(table->names.items[index]);
    if (!*heading.unit && (size_t)index < table->units.count) {
        char bracketed[64];
        format_into(bracketed, sizeof bracketed, "[%s]", table->units.items[index]);
        memcpy(heading.unit, heading_of_text(bracketed).unit, sizeof heading.unit);
    }
    return heading;
}

bool column_at(const Table *table, int index, Measure measure, Column *column)
{
    Heading heading = column_heading(table, index);
    *column = (Column){table, index, measure, .factor = 1};
    bool implies_km = measure == MEASURE_STATION && starts_with(heading.key, "km");
    if (measure == MEASURE_NONE || (!*heading.unit && !implies_km))
        return true;
    column->unit = unit_spelt(*heading.unit ? heading.unit : "km");
    column->factor = column->unit ? unit_factor(column->unit, measure) : NAN;
    return !isnan(column->factor) ||
           FAIL(table->context, "the unit \"%s\" of the column \"%s\" %s; it must be in %s",
                column->unit ? column->unit->name : heading.unit, table->names.items[index],
                column->unit ? "does not fit it" : "is unknown", units_of(measure));
}

static const char *previewed(Column column, size_t row)
{
    Cells cells = column.table->preview.items[row];
    return (size_t)column.index < cells.count ? cells.items[column.index] : "";
}

static bool can_be_thousands(Column column)
{
    return column.measure != MEASURE_ANGLE && column.measure != MEASURE_CANT &&
           column.factor < 1000;
}

static char decimal_sign(const Table *table)
{
    return table->decimal_comma ? ',' : '.';
}

/* Programs drop the zeros that end a fraction, so 1.200 was typed where 1.234 need not be. */
static void echo_doubtful_number(Column column)
{
    const Table *table = column.table;
    if (!is_present(column) || table->is_sign_sure || !can_be_thousands(column))
        return;
    for (size_t row = 0; row < table->preview.count; row++) {
        const char *text = previewed(column, row);
        double value = 0;
        if (ambiguous_sign(text) == decimal_sign(table) && parse_number(text, &value) &&
            (table->decimal_comma || strrchr(text, '.')[3] == '0')) {
            note(table->context, "Read %s in the column \"%s\" as %s, not as %s.", text,
                 table->names.items[column.index], short_number(value, 3).text,
                 short_number(1000 * value, 0).text);
            return;
        }
    }
}

/* Under such a heading, 52.3015 is 52 degrees, 30 minutes and 15 seconds. */
static bool check_not_sexagesimal(Column column)
{
    if (!is_present(column) || column.measure != MEASURE_ANGLE)
        return true;
    const char *name = column.table->names.items[column.index];
    return !mentions(name, "dms,DMS,'") ||
           FAIL(column.table->context,
                "the column \"%s\" is in degrees, minutes and seconds; it must be in %s", name,
                units_of(MEASURE_ANGLE));
}

/* Such as station_from and station_to, or easting and northing. */
static bool are_pair(const char *first, const char *second)
{
    static const char *const ENDINGS[][2] = {
        {"from", "to"}, {"start", "end"}, {"in", "out"}, {"above", "to"}, {"easting", "northing"}};
    const char *bar = strrchr(first, '_');
    size_t stem = bar ? (size_t)(bar + 1 - first) : 0;
    for (size_t i = 0; i < COUNT_OF(ENDINGS) && strncmp(first, second, stem) == 0; i++)
        if (strcmp(first + stem, ENDINGS[i][0]) == 0 && strcmp(second + stem, ENDINGS[i][1]) == 0)
            return true;
    return false;
}

static bool is_in_feet(Column column)
{
    return column.unit && starts_with(column.unit->name, "ft");
}

/* Whether a cell has the form of a kilometrage, as against a number such as 1e+3 or a dash. */
static bool is_marked(const char *text)
{
    double value = 0;
    return !parse_number(text, &value) && strpbrk(text, "0123456789");
}

/* Stations written like 1+400 need no unit. */
static bool is_all_marked(Column column)
{
    for (size_t row = 0; row < column.table->preview.count; row++)
        if (*previewed(column, row) && !is_marked(previewed(column, row)))
            return false;
    return column.measure == MEASURE_STATION && column.table->is_previewed_whole;
}

/* A unit that one heading names may be meant for others: "km od" and "do", or a length in feet and
 * a radius. */
static bool check_unstated_unit(const TableSpec *spec, const Column *columns, size_t bare)
{
    const Table *table = columns->table;
    const char *name = spec->columns[bare].name;
    if (!is_present(columns[bare]) || columns[bare].unit || columns[bare].measure == MEASURE_NONE)
        return true;
    for (size_t i = 0; i < spec->count; i++) {
        const char *other = spec->columns[i].name;
        bool is_akin = are_pair(name, other) || are_pair(other, name) ||
                       (is_in_feet(columns[i]) && columns[bare].measure == columns[i].measure);
        if (is_akin && columns[i].unit && columns[i].factor != 1 && !is_all_marked(columns[bare]))
            return FAIL(table->context,
                        "the column \"%s\" is in %s, but \"%s\" names no unit; end its heading "
                        "with one, such as [%s]",
                        table->names.items[columns[i].index], columns[i].unit->name,
                        table->names.items[columns[bare].index], columns[i].unit->name);
    }
    return true;
}

bool bind_columns(const Table *table, const TableSpec *spec, Column *columns)
{
    for (size_t i = 0; i < spec->count; i++) {
        const ColumnSpec *wanted = &spec->columns[i];
        TRY(column_at(table, table_find(table, wanted->keys), wanted->measure, &columns[i]));
        TRY(check_not_sexagesimal(columns[i]));
        echo_doubtful_number(columns[i]);
    }
    for (size_t i = 0; i < spec->count; i++)
        TRY(check_unstated_unit(spec, columns, i));
    return true;
}

const char *cell_text(Column column)
{
    return table_text(column.table, column.index);
}

bool cell_reading(Column column, double *value)
{
    TRY(table_number(column.table, column.index, value));
    *value *= column.factor;
    return true;
}

bool cell_number(Column column, double *value)
{
    const char *text = cell_text(column);
    char sign = ambiguous_sign(text);
    TRY(table_number(column.table, column.index, value));
    if (sign && sign != decimal_sign(column.table) && can_be_thousands(column))
        return FAIL_AT_ROW(column.table,
                           "\"%s\" could have a decimal %s or a thousands separator; write %s, or "
                           "give it more or fewer decimals than three",
                           cell_text(column), sign == ',' ? "comma" : "point",
                           short_number(1000 * *value, 0).text);
    *value *= column.factor;
    return true;
}

/* Whether this or another plain number of the column is too large for kilometres. */
static bool shows_metres(Column column, double value)
{
    for (size_t row = 0; fabs(value) < LONGEST_LINE_KM && row < column.table->preview.count; row++)
        (void)parse_number(previewed(column, row), &value);
    return fabs(value) >= LONGEST_LINE_KM;
}

static bool read_plain_station(Column column, double *station)
{
    TRY(cell_number(column, station));
    if (column.unit || !(fabs(*station) > 0) ||
        !starts_with(column_heading(column.table, column.index).key, "kilometr") ||
        shows_metres(column, *station))
        return true;
    return FAIL_AT_ROW(column.table,
                       "the kilometrage \"%.40s\" could be in metres or in kilometres; write it "
                       "like 12+345.67, or end the heading with [m] or [km]",
                       cell_text(column));
}

/* In feet, 12+34.56 counts stations of a hundred. Some count hectometres in the same way. */
static bool read_marked_station(Column column, const char *text, double *station)
{
    const char *plus = strchr(text, '+');
    if (!parse_station(text, station))
        return FAIL_AT_ROW(
            column.table, "the station \"%.40s\" is neither metres nor kilometrage such as 1+250.5",
            text);
    if (!plus)
        return true;
    bool has_two_digits = strspn(plus + 1 + strspn(plus + 1, " "), "0123456789") == 2;
    double whole = trunc(*station / 1000);
    if (is_in_feet(column))
        *station = (*station - (has_two_digits ? 900 * whole : 0)) * column.factor;
    else if (has_two_digits && whole != 0)
        return FAIL_AT_ROW(column.table,
                           "the station \"%.40s\" could count hundreds or thousands; give it three "
                           "digits after the plus, as in 12+034.5",
                           text);
    return true;
}

bool cell_station(Column column, double *station)
{
    const char *text = cell_text(column);
    return is_marked(text) ? read_marked_station(column, text, station)
                           : read_plain_station(column, station);
}

bool cell_place(Column column, double *station, bool *is_kilometrage)
{
    Heading heading = column_heading(column.table, column.index);
    const char *text = cell_text(column);
    bool is_named_so = starts_with(heading.key, "km") ||
                       mentions(heading.key, "kilometr,chainage") ||
                       (column.factor == 1000 && !mentions(heading.key, "station"));
    *is_kilometrage = *text && (is_named_so || is_marked(text));
    if (!column.unit && comma_is_ambiguous(text))
        return FAIL_AT_ROW(column.table,
                           "the station \"%s\" could be in metres or in kilometres; write it like "
                           "1+250.5 or 1250.5",
                           text);
    return cell_station(column, station);
}

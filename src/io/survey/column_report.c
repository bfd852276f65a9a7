#include "io/survey/column_report.h"

#include "io/survey/named_grid.h"
#include "io/survey/quality_columns.h"

#define LAST_USUAL_CODE 6 /* dead reckoning to NMEA, and PPP to RTKLIB */
#define MAX_LISTED 300    /* bytes of headings in one message */

static const Measure MEASURES[ATTRIBUTE_ROLES] = {[ROLE_HEIGHT] = MEASURE_LENGTH,
                                                  [ROLE_ACCURACY] = MEASURE_LENGTH,
                                                  [ROLE_CANT] = MEASURE_CANT,
                                                  [ROLE_HEADING] = MEASURE_ANGLE,
                                                  [ROLE_DISTANCE] = MEASURE_LENGTH};

/* NaN if the column cannot be used. `implied` is for a heading that names no unit. */
static double factor_of(const Table *table, const char *path, int column, Measure measure,
                        const Unit *implied)
{
    Heading heading = column_heading(table, column);
    const Unit *unit = unit_spelt(heading.unit);
    if (measure == MEASURE_NONE || column == NO_COLUMN)
        return 1;
    const char *name = table->names.items[column];
    if (unit && isnan(unit_factor(unit, measure)))
        warn(table->context, "%s: the column \"%s\" is not used, as it must be in %s", path, name,
             units_of(measure));
    else if (!unit && *heading.unit)
        warn(table->context, "%s: \"%s\" in the heading \"%s\" is no known unit, so took it as %s",
             path, heading.unit, name,
             implied                    ? implied->name
             : measure == MEASURE_CANT  ? "mm"
             : measure == MEASURE_ANGLE ? "degrees"
                                        : "m");
    else if (!unit && implied)
        note(table->context, "Took \"%s\" to be in %s, like the coordinates.", name, implied->name);
    unit = unit ? unit : implied;
    return unit ? unit_factor(unit, measure) : 1;
}

void find_attribute_units(const Table *table, const char *path, Columns *columns)
{
    const Unit *own = columns->pair.units[0];
    const Unit *feet = own && starts_with(own->name, "ft") ? own : NULL;
    for (Role role = 0; role < ATTRIBUTE_ROLES; role++) {
        columns->unit[role] = factor_of(table, path, columns->of[role], MEASURES[role],
                                        MEASURES[role] == MEASURE_LENGTH ? feet : NULL);
        if (isnan(columns->unit[role])) {
            columns->of[role] = NO_COLUMN;
            columns->is_stated[role] = true;
            columns->unit[role] = 1;
        }
    }
    if (columns->of[ROLE_ACCURACY] == NO_COLUMN)
        columns->cross_accuracy = NO_COLUMN;
    columns->cross_unit = factor_of(table, path, columns->cross_accuracy, MEASURE_LENGTH, feet);
}

static bool is_used(const Columns *columns, int column)
{
    for (Role role = 0; role < ATTRIBUTE_ROLES; role++)
        if (columns->of[role] == column)
            return true;
    return column == columns->pair.first || column == columns->pair.second ||
           column == columns->cross_accuracy;
}

static bool is_empty(const Table *table, size_t column)
{
    for (size_t i = 0; i < table->preview.count; i++)
        if (*preview_text(table, i, (int)column))
            return false;
    return table->is_previewed_whole;
}

static void note_quality(const Table *table, const Columns *columns)
{
    int fix = columns->of[ROLE_FIX], accuracy = columns->of[ROLE_ACCURACY];
    const char *const *names = table->names.items;
    Text said = {.pool = table->pool};
    if (fix != NO_COLUMN && !columns->is_stated[ROLE_FIX] && !same_name(names[fix], "fix"))
        text_format(&said, "the type of fix from \"%s\"",
                    *names[fix] ? names[fix] : format_new(table->pool, "column %d", fix + 1));
    if (accuracy != NO_COLUMN && !columns->is_stated[ROLE_ACCURACY] &&
        !same_name(names[accuracy], "accuracy"))
        text_format(&said, "%sthe accuracy from \"%s\"", said.length ? ", and " : "",
                    names[accuracy]);
    if (columns->cross_accuracy != NO_COLUMN)
        text_format(&said, " and \"%s\"", names[columns->cross_accuracy]);
    if (said.length)
        note(table->context, "Read %s.", text_string(&said));
}

/* False if the heading is nothing special. */
static bool try_report_column(const Table *table, const char *path, const Columns *columns,
                              const char *name)
{
    Heading heading = heading_of_text(name);
    Role role = quality_role_of(name);
    if (role != ROLE_COUNT && columns->of[role] == NO_COLUMN && !columns->is_stated[role]) {
        warn(table->context,
             "%s: the column \"%s\" is not understood, so poor points may be used; if it holds the "
             "%s, give --columns '%s=%s'",
             path, name, role == ROLE_FIX ? "type of fix" : "accuracy",
             role == ROLE_FIX ? "fix" : "accuracy", name);
        return true;
    }
    if (!word_in("antennaheight,antheight,antht,antennaht,poleheight,rodheight,instrumentht,"
                 "wysokoscanteny,hanteny,antennenhohe",
                 heading.key))
        return false;
    note(table->context,
         "Did not apply \"%s\": the coordinates are taken as already reduced to the track. If they "
         "are the antenna's, give --antenna-height.",
         name);
    return true;
}

/* Whether a column holds more than one of the codes that receivers give, and nothing else. */
static bool holds_fix_codes(const Table *table, size_t column)
{
    int first = NO_FIX_CODE;
    bool varies = false;
    for (size_t i = 0; i < table->preview.count; i++) {
        int code = fix_code(preview_text(table, i, (int)column));
        if (code == NO_FIX_CODE || code > LAST_USUAL_CODE)
            return false;
        first = i == 0 ? code : first;
        varies |= code != first;
    }
    return varies;
}

static void warn_of_bare_codes(const Table *table, const char *path, const Columns *columns)
{
    if (table->has_header || columns->of[ROLE_FIX] != NO_COLUMN || columns->is_stated[ROLE_FIX] ||
        !columns->is_guessed)
        return;
    for (size_t i = 0; i < table->names.count; i++)
        if ((int)i > columns->pair.first && (int)i > columns->pair.second &&
            (int)i != columns->of[ROLE_HEIGHT] && holds_fix_codes(table, i)) {
            warn(table->context,
                 "%s: column %zu could hold codes for the type of fix, but is not read so; if it "
                 "does, give --columns gga=%zu or rtklib=%zu",
                 path, i + 1, i + 1, i + 1);
            return;
        }
}

void report_survey_columns(const Table *table, const char *path, const Columns *columns,
                           int group_column)
{
    if (table->has_own_columns || table->is_drawing)
        return;
    note_quality(table, columns);
    warn_of_bare_codes(table, path, columns);
    Text others = {.pool = table->pool};
    size_t unlisted = 0;
    for (size_t i = 0; i < table->names.count; i++) {
        const char *name = table->names.items[i];
        if (is_used(columns, (int)i) || (int)i == group_column || is_empty(table, i) ||
            (columns->pair.units[0] && (int)i == table_find(table, KEYS_UNIT)) ||
            word_in("wkt,geometry,geom,crs,fid", name) ||
            (!columns->pair.is_in_degrees && (int)i == table_find(table, KEYS_GRID_NAME)) ||
            try_report_column(table, path, columns, name))
            continue;
        if (others.length < MAX_LISTED)
            text_add_item(&others, *name ? name : format_new(table->pool, "%zu", i + 1));
        else
            unlisted++;
    }
    if (unlisted)
        text_format(&others, " and %zu more", unlisted);
    if (others.length)
        note(table->context, "Columns not used: %s.", text_string(&others));
}

#include "io/survey/coordinate_pair.h"

#include <string.h>

#define SAME_FOOT 1e-5 /* the US survey foot is two millionths longer than the other */
/* Decimal degrees that pass a whole hundredth have some digits from 60 to 99 before it; among
 * this many rows, that they have none is no chance. */
#define TELLING_ROWS 20

static int column_of(const CoordinatePair *pair, int axis)
{
    return axis == 0 ? pair->first : pair->second;
}

/* What the preview shows of a column that may hold angles. */
typedef struct {
    size_t filled, spelt; /* of those, with marks or letters */
    size_t clocks;        /* of those, that could as well be times */
    size_t north, east;   /* by their letters */
    size_t as_ddmm, as_dd_mmss, beyond_latitude;
    bool passes_minute; /* if read as dd.mmss */
} AngleProfile;

static AngleProfile profile_of(const Table *table, int column)
{
    AngleProfile profile = {.filled = 0};
    double minute = NAN, value = 0;
    for (size_t i = 0; i < table->preview.count; i++) {
        const char *cell = preview_text(table, i, column);
        Degrees angle, packed;
        profile.filled += *cell != '\0';
        if (!parse_degrees(cell, PACKING_NONE, &angle))
            continue;
        profile.spelt += !parse_number(cell, &value);
        profile.clocks += strchr(cell, ':') && !is_spelt_as_angle(cell);
        profile.north += angle.axis == 'N';
        profile.east += angle.axis == 'E';
        if (angle.parts > 1)
            continue;
        profile.beyond_latitude += fabs(angle.value) > 90 && fabs(angle.value) < 9000;
        profile.as_ddmm += parse_degrees(cell, PACKING_DDMM, &packed);
        profile.as_dd_mmss += parse_degrees(cell, PACKING_DD_MMSS, &packed);
        profile.passes_minute |= fabs(floor(100 * angle.value) - minute) == 1;
        minute = floor(100 * angle.value);
    }
    return profile;
}

static bool is_most(size_t count, AngleProfile profile)
{
    return 2 * count > profile.filled;
}

static bool is_headed_as_packed(const Table *table, int column)
{
    char name[128];
    format_into(name, sizeof name, "%s %s", table->names.items[column],
                (size_t)column < table->units.count ? table->units.items[column] : "");
    for (char *c = name; (c = strpbrk(c, "(["));)
        *c = ' ';
    return mentions(heading_of_text(name).key, "dms,mmss");
}

static void find_packing(const Table *table, const char *path, CoordinatePair *pair,
                         AngleProfile east, AngleProfile north)
{
    bool fits_dd_mmss = east.as_dd_mmss == east.filled && north.as_dd_mmss == north.filled;
    if (is_most(north.beyond_latitude, north) && east.as_ddmm == east.filled &&
        north.as_ddmm == north.filled && pair->naming == AXES_DEGREES) {
        pair->packing = PACKING_DDMM;
        note(table->context, "Read the angles as degrees and minutes, ddmm.mmmm.");
    } else if (is_headed_as_packed(table, pair->first) ||
               is_headed_as_packed(table, pair->second)) {
        pair->packing = PACKING_DD_MMSS;
        if (!is_most(north.spelt, north))
            note(table->context, "Read the angles as degrees, minutes and seconds, dd.mmss.");
    } else if (fits_dd_mmss && north.filled >= TELLING_ROWS && !pair->units[0] &&
               (east.passes_minute || north.passes_minute)) {
        warn(table->context,
             "%s: the angles were read as decimal degrees, but look like degrees, minutes and "
             "seconds; if they are, end their headings with [dd.mmss]",
             path);
    }
}

/* Letters of hemispheres tell the order of columns that have no names for it. */
static bool describe_angles(const Table *table, const char *path, CoordinatePair *pair)
{
    AngleProfile first = profile_of(table, pair->first), second = profile_of(table, pair->second);
    pair->is_in_degrees |= is_most(first.spelt, first) && is_most(second.spelt, second);
    if (!pair->is_in_degrees)
        return true;
    if (is_most(first.clocks, first) != is_most(second.clocks, second))
        return FAIL(table->context,
                    "one of the coordinates looks like a time of day; give each column a heading "
                    "of its own, the date too, or name them with --columns");
    bool is_open = pair->naming == AXES_X_Y || pair->naming == AXES_UNNAMED;
    bool is_swapped = is_open && is_most(first.north, first) && is_most(second.east, second);
    if (is_swapped)
        *pair = (CoordinatePair){.first = pair->second,
                                 .second = pair->first,
                                 .is_in_degrees = true,
                                 .units = {pair->units[1], pair->units[0]}};
    if (!is_open || is_swapped || (is_most(first.east, first) && is_most(second.north, second)))
        pair->naming = AXES_DEGREES;
    find_packing(table, path, pair, is_swapped ? second : first, is_swapped ? first : second);
    return true;
}

/* A word in the heading of an angle is more often its datum or its spelling than a unit. */
static bool find_unit(const Table *table, const char *path, CoordinatePair *pair, int axis)
{
    int index = column_of(pair, axis);
    Heading heading = column_heading(table, index);
    const Unit *unit = pair->units[axis] = unit_spelt(heading.unit);
    bool is_angle = pair->naming == AXES_DEGREES || (unit && unit->measure == MEASURE_ANGLE) ||
                    is_headed_as_packed(table, index);
    pair->is_in_degrees |= is_angle;
    if (is_angle && !unit) {
        if (word_in("w,west,south", heading.unit))
            return FAIL(table->context,
                        "the column \"%s\" counts to the west or south; head it longitude or "
                        "latitude, and give its values a minus or the letter W or S",
                        table->names.items[index]);
        if (*heading.unit && !mentions(heading.unit, "dd,dms,mmss,deg,global,decimal"))
            warn(table->context,
                 "%s: \"%s\" in the heading \"%s\" is no known unit, so took it as "
                 "degrees",
                 path, heading.unit, table->names.items[index]);
        return true;
    }
    Column column;
    return column_at(table, index, is_angle ? MEASURE_ANGLE : MEASURE_LENGTH, &column);
}

/* A column may name the unit in every row. */
static const Unit *unit_in_rows(const Table *table)
{
    int column = table_find(table, KEYS_UNIT);
    const Unit *unit = NULL;
    for (size_t i = 0; i < table->preview.count && column != NO_COLUMN; i++) {
        char bracketed[64];
        format_into(bracketed, sizeof bracketed, "[%s]", preview_text(table, i, column));
        const Unit *own = unit_spelt(heading_of_text(bracketed).unit);
        if (!own || own->measure != MEASURE_LENGTH || (unit && own != unit))
            return NULL;
        unit = own;
    }
    return unit;
}

bool describe_pair(const Table *table, const char *path, CoordinatePair *pair)
{
    TRY(find_unit(table, path, pair, 0) && find_unit(table, path, pair, 1));
    /* A unit is often written once for both. */
    for (int axis = 0; axis < 2; axis++)
        pair->units[axis] = pair->units[axis] ? pair->units[axis] : pair->units[1 - axis];
    if (pair->units[0] && pair->units[0]->measure != pair->units[1]->measure)
        return FAIL(table->context, "one coordinate is headed as an angle and the other as a "
                                    "length; correct the headings");
    TRY(describe_angles(table, path, pair));
    /* Millimetres in such a column are more likely those of a cant or a slew. */
    const Unit *in_rows = pair->units[0] || pair->is_in_degrees ? NULL : unit_in_rows(table);
    if (in_rows && starts_with(in_rows->name, "ft"))
        pair->units[0] = pair->units[1] = in_rows;
    scale_pair(pair, (Crs){0});
    return true;
}

/* A bare "ft" is whichever foot the CRS has. */
void scale_pair(CoordinatePair *pair, Crs crs)
{
    for (int axis = 0; axis < 2; axis++) {
        const Unit *unit = pair->units[axis];
        double scale = !unit ? 1 : pair->is_in_degrees ? unit->size : unit->size / crs_unit(crs);
        bool is_own_foot = unit && same_name(unit->name, "ft") && fabs(scale - 1) < SAME_FOOT;
        pair->scales[axis] = is_own_foot ? 1 : scale;
    }
}

void report_pair(const Table *table, const char *path, const CoordinatePair *pair, Crs crs)
{
    const Unit *unit = pair->units[fabs(pair->scales[0] - 1) < 1e-12];
    if (fabs(pair->scales[0] - 1) < 1e-12 && fabs(pair->scales[1] - 1) < 1e-12)
        return;
    bool is_local = crs_is_stated(crs) && !crs.handle;
    if (same_name(unit->name, "ft") && crs.handle)
        warn(table->context,
             "%s: took the coordinates for international feet of 0.3048 m. US survey feet would "
             "lie 2 mm further for each kilometre from the grid's origin; head those [ftUS], or "
             "name a CRS in feet",
             path);
    else
        note(table->context, "Converted the coordinates from %s%s.", unit->name,
             same_name(unit->name, "ft") && !is_local ? ", of 0.3048 m" : "");
}

static bool parse_coordinate(const char *text, const CoordinatePair *pair, int axis, double *value)
{
    Degrees angle;
    if (pair->packing == PACKING_NONE && parse_number(text, value)) {
        *value *= pair->scales[axis];
        return true;
    }
    if (!pair->is_in_degrees || !parse_degrees(text, pair->packing, &angle) ||
        (angle.axis && angle.axis != (axis == 0 ? 'E' : 'N')))
        return false;
    *value = angle.value * (angle.parts > 1 ? 1 : pair->scales[axis]);
    return true;
}

bool parse_previewed(const Table *table, size_t row, const CoordinatePair *pair, Vec *at,
                     double *step)
{
    *step = INFINITY;
    for (int axis = 0; axis < 2; axis++) {
        const char *text = preview_text(table, row, column_of(pair, axis));
        Degrees digits;
        TRY(parse_coordinate(text, pair, axis, axis == 0 ? &at->east : &at->north));
        *step = lesser(*step, parse_degrees(text, pair->packing, &digits)
                                  ? digits.step * pair->scales[axis]
                                  : 0);
    }
    return true;
}

bool parse_place(const Table *table, const CoordinatePair *pair, Vec *at)
{
    return !table->feature &&
           parse_coordinate(table_text(table, pair->first), pair, 0, &at->east) &&
           parse_coordinate(table_text(table, pair->second), pair, 1, &at->north);
}

static bool read_coordinate(const Table *table, const CoordinatePair *pair, int axis, double *value)
{
    int column = column_of(pair, axis);
    const char *text = table_text(table, column);
    bool is_spelt = pair->packing != PACKING_NONE || !parse_number(text, value);
    if (pair->is_in_degrees && is_spelt && strpbrk(text, "0123456789"))
        return parse_coordinate(text, pair, axis, value) ||
               FAIL_AT_ROW(table,
                           "\"%.60s\" is not a %s such as 52.3334 or 52\xC2\xB0"
                           "20'00.42\"%c; correct it "
                           "or delete the %s, or say which column is which with --columns",
                           text, axis == 0 ? "longitude" : "latitude", axis == 0 ? 'E' : 'N',
                           table->row_word);
    TRY(table_number(table, column, value));
    *value *= pair->scales[axis];
    return true;
}

bool read_place(const Table *table, const CoordinatePair *pair, Vec *at)
{
    return read_coordinate(table, pair, 0, &at->east) &&
           read_coordinate(table, pair, 1, &at->north);
}

#include "io/survey/coordinate_choice.h"

#include "io/survey/coordinate_pair.h"
#include "io/survey/grid_check.h"
#include "io/survey/named_grid.h"

#include <string.h>

#define PL_1992 2180
#define SAME_GRID 3.0         /* m; published shifts between datums are this good */
#define SAME_PLACE 0.03       /* m; over what an office's adjustment of RTK points comes to */
#define COARSE_ROUNDING 0.005 /* m, which would show in the slews */

typedef struct {
    const Table *table;
    const char *path;
    Crs earlier, *crs;
    CoordinatePair grid, degrees;
    TwinPlaces twins;
} Choice;

/* Receivers write nothing or zeros where no grid is set. */
static size_t count_filled(const Table *table, int first, int second)
{
    size_t count = 0;
    for (size_t i = 0; i < table->preview.count; i++)
        count += strpbrk(preview_text(table, i, first), "123456789") ||
                 strpbrk(preview_text(table, i, second), "123456789");
    return count;
}

static CoordinatePair pair_of(const Columns *columns, Role role, AxisNaming naming)
{
    bool is_whole = columns->of[role] != NO_COLUMN && columns->of[role + 1] != NO_COLUMN;
    return (CoordinatePair){.first = is_whole ? columns->of[role] : NO_COLUMN,
                            .second = is_whole ? columns->of[role + 1] : NO_COLUMN,
                            .naming = naming};
}

/* Whether a pair is missing, or has less than half the rows of another. */
static bool is_wanting(const Table *table, CoordinatePair pair, CoordinatePair other)
{
    return pair.first == NO_COLUMN ||
           (other.first != NO_COLUMN && 2 * count_filled(table, pair.first, pair.second) <
                                            count_filled(table, other.first, other.second));
}

static const char *names_of(const Table *table, CoordinatePair pair)
{
    int left = pair.first < pair.second ? pair.first : pair.second;
    const char *const *names = table->names.items;
    return format_new(table->pool, "\"%s\" and \"%s\"", names[left],
                      names[pair.first + pair.second - left]);
}

static double rounding_of(const TwinPlaces *twins)
{
    return twins->grid_rounding + twins->degree_rounding;
}

static bool try_grid(Choice *choice, Crs candidate, GridMiss *miss)
{
    if (!candidate.handle || crs_is_geographic(candidate) ||
        !measure_miss(choice->table->context, &choice->twins, candidate, miss) ||
        miss->usual > SAME_GRID + rounding_of(&choice->twins))
        return false;
    *choice->crs = candidate;
    return true;
}

static int pl2000_zone_of(const TwinPlaces *twins)
{
    Vec at = twins->places.items[twins->places.count / 2].grid;
    bool can_swap = twins->grid.naming != AXES_KNOWN;
    return pl2000_zone(at) || !can_swap ? pl2000_zone(at) : pl2000_zone(vec_swapped(at));
}

/* The EPSG code of a place's zone on WGS 84, or of a neighbour's. */
static int utm_zone(Vec degrees, int shift)
{
    int zone = (int)clamp((degrees.east + 180) / 6, 0, 59);
    return (degrees.north < 0 ? 32701 : 32601) + (zone + shift + 60) % 60;
}

/* Tries the grids that the place suggests, and leaves the CRS unstated if none is it. */
static bool find_grid(Choice *choice, GridMiss *miss)
{
    Context *context = choice->table->context;
    Vec place = choice->twins.places.items[0].degrees;
    /* A country may keep to one zone of UTM well beyond its edge. */
    int codes[] = {pl2000_zone_of(&choice->twins), is_in_poland(place) ? PL_1992 : 0,
                   utm_zone(place, 0), utm_zone(place, -1), utm_zone(place, 1)};
    bool is_found = try_grid(choice, choice->earlier, miss);
    for (size_t i = 0; i < COUNT_OF(codes) && !is_found && context->status == TA_OK; i++) {
        Crs candidate;
        is_found = codes[i] && crs_from_epsg(context, codes[i], &candidate) &&
                   try_grid(choice, candidate, miss);
    }
    if (is_found)
        note(context, "Took the coordinates for %s, as the degrees beside them agree with that.",
             choice->crs->name);
    return context->status == TA_OK;
}

static void settle_order(Choice *choice, GridMiss miss)
{
    CoordinatePair *grid = &choice->grid, read = *grid;
    if (grid->naming == AXES_KNOWN || miss.usual > LARGEST_DATUM_SHIFT)
        return;
    note(choice->table->context, "Took X for the %s.", miss.is_swapped ? "northing" : "easting");
    grid->naming = AXES_KNOWN;
    if (miss.is_swapped)
        *grid = (CoordinatePair){.first = read.second,
                                 .second = read.first,
                                 .naming = AXES_KNOWN,
                                 .units = {read.units[1], read.units[0]}};
}

static void report_agreement(const Choice *choice, double miss, double slack)
{
    const Table *table = choice->table;
    const char *grid = names_of(table, choice->grid), *degrees = names_of(table, choice->degrees);
    if (miss <= slack)
        note(table->context, "Read %s, not %s beside them.", grid, degrees);
    else
        warn(table->context,
             "%s: %s, which are used, disagree with %s %s. Check the CRS and the unit, or read the "
             "degrees with --columns 'longitude=%s,latitude=%s'",
             choice->path, grid, degrees,
             isfinite(miss) ? format_new(table->pool, "by up to %s m", short_number(miss, 2).text)
                            : "altogether",
             table->names.items[choice->degrees.first], table->names.items[choice->degrees.second]);
}

/* X and Y of an unknown grid have no order and no place, which the degrees do have. */
static CoordinatePair fall_back_on_degrees(const Choice *choice)
{
    const TwinPlaces *twins = &choice->twins;
    const Table *table = choice->table;
    if (twins->degree_rounding > greater(COARSE_ROUNDING, twins->grid_rounding) &&
        !can_be_degrees(twins->places.items[0].grid))
        warn(table->context,
             "%s: read %s, whose rounding moves the points by up to %.0f mm. %s are finer; to use "
             "them, name their CRS with --crs",
             choice->path, names_of(table, choice->degrees), 1000 * twins->degree_rounding,
             names_of(table, choice->grid));
    return choice->degrees;
}

static bool choose_of_both(Choice *choice, CoordinatePair *chosen)
{
    Context *context = choice->table->context;
    const TwinPlaces *twins = &choice->twins;
    GridMiss miss = {.usual = INFINITY, .worst = INFINITY};
    if (!crs_is_stated(*choice->crs))
        TRY(find_grid(choice, &miss));
    /* What the values will be taken for later, if nothing agreed. */
    Crs presumed = *choice->crs;
    if (!crs_is_stated(presumed) && pl2000_zone_of(twins))
        TRY(crs_from_epsg(context, pl2000_zone_of(twins), &presumed));
    if (!crs_is_stated(presumed) && choice->grid.naming != AXES_KNOWN) {
        *chosen = fall_back_on_degrees(choice);
        return true;
    }
    presumed = crs_is_stated(presumed) ? presumed : choice->earlier;
    if (presumed.handle) {
        TRY(measure_miss(context, twins, presumed, &miss));
        settle_order(choice, miss);
        report_agreement(choice, miss.worst, SAME_PLACE + rounding_of(twins));
    } else {
        report_agreement(choice, distance_miss(twins), SAME_PLACE + 2 * rounding_of(twins));
    }
    *chosen = choice->grid;
    return true;
}

static bool choose_pair(Choice *choice, CoordinatePair *chosen)
{
    const Table *table = choice->table;
    bool has_grid = !is_wanting(table, choice->grid, choice->degrees),
         has_degrees = !is_wanting(table, choice->degrees, choice->grid);
    if (has_degrees && !has_grid && choice->grid.first != NO_COLUMN)
        note(table->context, "Read %s, as %s are empty.", names_of(table, choice->degrees),
             names_of(table, choice->grid));
    has_grid &= !(has_degrees && crs_is_geographic(*choice->crs));
    TRY(!has_grid || describe_pair(table, choice->path, &choice->grid));
    TRY(!has_degrees || describe_pair(table, choice->path, &choice->degrees));
    has_grid &= !(has_degrees && choice->grid.is_in_degrees);
    if (has_grid && !choice->grid.is_in_degrees)
        TRY(take_named_grid(table, choice->path, choice->crs));
    if (has_grid && has_degrees)
        TRY(gather_twins(table, choice->grid, choice->degrees, &choice->twins));
    if (choice->twins.places.count > 0)
        return choose_of_both(choice, chosen);
    bool is_placed = choice->grid.naming == AXES_KNOWN || crs_is_stated(*choice->crs);
    *chosen = has_grid && (is_placed || !has_degrees) ? choice->grid : choice->degrees;
    return true;
}

bool choose_coordinates(const Table *table, const char *path, Crs earlier, Crs *crs,
                        Columns *columns)
{
    CoordinatePair named = pair_of(columns, ROLE_EASTING, AXES_KNOWN),
                   lettered =
                       pair_of(columns, ROLE_X, columns->is_guessed ? AXES_UNNAMED : AXES_X_Y);
    Choice choice = {.table = table,
                     .path = path,
                     .earlier = earlier,
                     .crs = crs,
                     .grid = is_wanting(table, named, lettered) ? lettered : named,
                     .degrees = pair_of(columns, ROLE_LONGITUDE, AXES_DEGREES)};
    TRY(choose_pair(&choice, &columns->pair));
    if (columns->pair.first == NO_COLUMN) {
        columns->pair.naming = AXES_KNOWN;
        return table->has_geometry ||
               FAIL(table->context,
                    "no two columns are recognised as coordinates. The columns are: %s. Head them "
                    "easting and northing, or name them with --columns "
                    "easting=COLUMN,northing=COLUMN",
                    table_headings(table));
    }
    scale_pair(&columns->pair, *crs);
    report_pair(table, path, &columns->pair, *crs);
    return true;
}

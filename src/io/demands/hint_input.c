#include "io/demands/hint_input.h"

#include "base/number.h"
#include "io/table/headings.h"
#include "io/table/open_table.h"
#include "io/table/table.h"

#include <ogr_api.h>
#include <string.h>

#define MAX_HINTS 10000  /* more than a national network has curves to correct */
#define LEAST_RADIUS 5.0 /* m, that the fit can give */
#define MOST_RADIUS 1e7  /* m; flatter is a straight */

enum {
    KIND,
    RADIUS,
    FROM,
    TO,
    FIRST_POINT,
    LAST_POINT,
    EASTING,
    NORTHING,
    TRACK,
    NAME,
    COLUMN_COUNT
};

/* A shapefile cuts names to ten letters. */
static const char *const KEYS[COLUMN_COUNT] = {
    "hint,kind,type,wskazowka,rodzaj,typ",
    "radius,r,promien",
    "stationfrom,stationfr,from,station,od,kmod,kmfrom,kilometraz",
    "stationto,to,do,kmdo,kmto",
    "pointfrom,point,punktod,punkt",
    "pointto,punktdo",
    "easting,wschod",
    "northing,polnoc",
    "track,tor",
    "name,nazwa,opis"};

/* In the order of HintKind. */
static const char *const KIND_WORDS[] = {"straight,line,prosta", "arc,onearc,curve,luk",
                                         "ignore,skip,pomin,ignoruj"};

typedef struct {
    Table table;
    int columns[COLUMN_COUNT];
    Transform transform;
    Hints *hints;
} Reader;

static const char *cell(const Reader *reader, int column)
{
    return table_text(&reader->table, reader->columns[column]);
}

/* Metres per unit of a column, which is told by a heading such as "from [km]" or "km od". */
static bool read_unit(const Reader *reader, int column, double *metres)
{
    const char *text = reader->table.names.items[reader->columns[column]];
    Heading heading = heading_of_text(text);
    bool is_km = same_name(heading.unit, "km") || starts_with(heading.key, "km") ||
                 same_name(heading.key, "kilometraz");
    *metres = is_km && !same_name(heading.unit, "m") ? 1000 : 1;
    return !*heading.unit || word_in("m,km", heading.unit) ||
           FAIL(reader->table.context, "the column \"%s\" must be in m or km", text);
}

static bool read_station(const Reader *reader, int column, double *station)
{
    const char *text = cell(reader, column);
    double unit = 1;
    *station = NAN;
    if (!*text)
        return true;
    TRY(read_unit(reader, column, &unit));
    if (unit == 1 && comma_is_ambiguous(text))
        return FAIL_AT_ROW(&reader->table,
                           "the station \"%s\" could be in metres or in kilometres; write it like "
                           "1+250.5 or 1250.5",
                           text);
    if (!parse_station(text, station))
        return FAIL_AT_ROW(
            &reader->table,
            "the station \"%.40s\" is neither metres nor kilometrage such as 1+250.5", text);
    *station *= strchr(text, '+') ? 1 : unit;
    return true;
}

/* Such as "R 1250" or "R=1250". */
static bool parse_radius_word(const char *text, double *radius)
{
    if (ascii_lower(*text) != 'r')
        return false;
    const char *number = text + 1 + strspn(text + 1, " =");
    return !comma_is_ambiguous(number) && parse_number(number, radius);
}

static bool read_kind(const Reader *reader, Hint *hint)
{
    const Table *table = &reader->table;
    const char *text = cell(reader, KIND);
    double unit = 1, in_word = NAN;
    TRY(table_typed_number(table, reader->columns[RADIUS], &hint->radius));
    TRY(isnan(hint->radius) || read_unit(reader, RADIUS, &unit));
    hint->radius *= unit;
    size_t kind = 0;
    while (kind < COUNT_OF(KIND_WORDS) && !word_in(KIND_WORDS[kind], heading_of_text(text).key))
        kind++;
    if (parse_radius_word(text, &in_word) && (isnan(hint->radius) || hint->radius == in_word))
        hint->radius = in_word;
    else if (kind == COUNT_OF(KIND_WORDS) && (*text || isnan(hint->radius)))
        return FAIL_AT_ROW(table,
                           "the hint \"%.40s\" is not known; write straight, arc, a radius such as "
                           "R 1250, or ignore, in a column named hint",
                           text);
    hint->kind = kind < COUNT_OF(KIND_WORDS) ? (HintKind)kind : HINT_ARC;
    if (hint->radius == 0 && hint->kind != HINT_ARC)
        hint->radius = NAN;
    if (!isnan(hint->radius) && hint->kind != HINT_ARC)
        return FAIL_AT_ROW(table, "only an arc has a radius; empty it, or make the hint arc");
    return !(fabs(hint->radius) < LEAST_RADIUS || fabs(hint->radius) > MOST_RADIUS) ||
           FAIL_AT_ROW(table, "%g m is no radius of a track; give it in metres, or leave it empty",
                       hint->radius);
}

static bool add_hint(Reader *reader, Hint hint)
{
    Context *context = reader->table.context;
    if (reader->hints->count == MAX_HINTS)
        return FAIL(context, "it has over the limit of %d hints", MAX_HINTS);
    return LIST_PUSH(&context->pool, *reader->hints, hint) || FAIL_MEMORY(context);
}

static bool add_vertex(Reader *reader, Vec vertex, Outline *outline)
{
    Vec at = transform_point(reader->transform, vertex);
    if (!isfinite(at.east + at.north))
        return FAIL_AT_ROW(&reader->table, "the geometry is not in the layer's CRS; correct it");
    return LIST_PUSH(&reader->table.context->pool, *outline, at) ||
           FAIL_MEMORY(reader->table.context);
}

static bool add_vertices(Reader *reader, OGRGeometryH line, Outline *outline)
{
    for (int i = 0; i < OGR_G_GetPointCount(line); i++)
        TRY(add_vertex(reader, (Vec){OGR_G_GetX(line, i), OGR_G_GetY(line, i)}, outline));
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
static bool add_shapes(Reader *reader, Hint hint, OGRGeometryH geometry)
{
    Context *context = reader->table.context;
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (OGR_G_IsEmpty(geometry))
        return true;
    if (type == wkbPoint || type == wkbLineString) {
        hint.placing = type == wkbPoint ? PLACED_BY_POINT : PLACED_BY_LINE;
        return add_vertices(reader, geometry, &hint.outline) && add_hint(reader, hint);
    }
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        TRY(type == wkbPolygon ? add_vertices(reader, part, &hint.outline)
                               : add_shapes(reader, hint, part));
        if (type == wkbPolygon && !LIST_PUSH(&context->pool, hint.outline, ((Vec){NAN, NAN})))
            return FAIL_MEMORY(context);
    }
    hint.placing = PLACED_BY_AREA;
    return type != wkbPolygon || add_hint(reader, hint);
}

static bool add_geometry(Reader *reader, Hint hint)
{
    OGRGeometryH linear = OGR_G_GetLinearGeometry(reader->table.geometry, 0, NULL);
    bool done = linear ? add_shapes(reader, hint, linear) : FAIL_MEMORY(reader->table.context);
    OGR_G_DestroyGeometry(linear);
    return done;
}

static const char *kept_text(const Reader *reader, int column)
{
    const char *text = cell(reader, column);
    return *text ? format_new(&reader->table.context->pool, "%s", text) : NULL;
}

static bool read_place(Reader *reader, Hint hint)
{
    const Table *table = &reader->table;
    Vec at = {NAN, NAN};
    double from = NAN, to = NAN;
    TRY(read_station(reader, FROM, &from) && read_station(reader, TO, &to));
    TRY(table_number(table, reader->columns[EASTING], &at.east) &&
        table_number(table, reader->columns[NORTHING], &at.north));
    const char *first = kept_text(reader, FIRST_POINT), *last = kept_text(reader, LAST_POINT);
    bool by_stations = !isnan(from) || !isnan(to), by_names = first || last;
    bool by_geometry = table->geometry && !OGR_G_IsEmpty(table->geometry);
    bool on_map = by_geometry || !isnan(at.east + at.north);
    if (by_stations + by_names + on_map != 1)
        return FAIL_AT_ROW(table,
                           "it has %s; give it a geometry, or station_from and station_to, or "
                           "point_from and point_to",
                           by_stations || by_names ? "more than one place" : "no place");
    if (by_geometry)
        return add_geometry(reader, hint);
    hint.placing = on_map ? PLACED_BY_POINT : by_names ? PLACED_BY_NAMES : PLACED_BY_STATIONS;
    hint.from = fmin(from, to);
    hint.to = fmax(from, to);
    hint.point_names[0] = first ? first : last;
    hint.point_names[1] = last ? last : first;
    return (!on_map || add_vertex(reader, at, &hint.outline)) && add_hint(reader, hint);
}

static bool read_row(Reader *reader)
{
    const Table *table = &reader->table;
    Pool *pool = &table->context->pool;
    const char *name = cell(reader, NAME);
    Hint hint = {.label = *name ? format_new(pool, "%s %zu (%s)", table->row_word, table->row, name)
                                : format_new(pool, "%s %zu", table->row_word, table->row),
                 .track = kept_text(reader, TRACK)};
    return read_kind(reader, &hint) && read_place(reader, hint);
}

/* A misspelt heading would quietly free a radius, or shrink a stretch to a point. */
static void warn_of_unused_columns(const Reader *reader, const char *path)
{
    const Table *table = &reader->table;
    Text unused = {.pool = table->pool};
    for (int i = 0; i < (int)table->names.count; i++) {
        bool is_known = word_in("id,fid,lp,nr,wkt", heading_of_text(table->names.items[i]).key);
        for (int j = 0; j < COLUMN_COUNT; j++)
            is_known |= reader->columns[j] == i;
        if (!is_known && *table->names.items[i])
            text_add_item(&unused, table->names.items[i]);
    }
    if (unused.length)
        warn(table->context, "%s: these columns are not used: %s", path, text_string(&unused));
}

static bool read_rows(Reader *reader, const char *path, Crs working)
{
    Table *table = &reader->table;
    Context *context = table->context;
    for (int i = 0; i < COLUMN_COUNT; i++)
        reader->columns[i] = table_find(table, KEYS[i]);
    if (reader->columns[KIND] == NO_COLUMN && reader->columns[RADIUS] == NO_COLUMN)
        return FAIL(context, "it needs a column named hint or radius, and these are: %s",
                    table_headings(table));
    warn_of_unused_columns(reader, path);
    TRY(!table->crs.handle || !working.handle ||
        transform_open(context, table->crs, working, &reader->transform));
    while (table_next(table))
        TRY(read_row(reader));
    return context->status == TA_OK;
}

bool read_hints(Context *context, const char *input, Crs working, Hints *hints)
{
    Pool scratch = {.owner = &context->pool};
    Reader reader = {.hints = hints};
    Source source = source_of(&context->pool, input);
    TableRequest request = {
        .headings = join_keys(&scratch, KEYS, COLUMN_COUNT), .layers = "hints", .dimension = 1};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, source.path, working)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

#include "io/demands/hint_input.h"

#include "base/number.h"
#include "io/table/column.h"
#include "io/table/open_table.h"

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

static const ColumnSpec SPECS[COLUMN_COUNT] = {
    [KIND] = {"hint", .keys = "hint,kind,type,wskazowka,rodzaj,typ"},
    [RADIUS] = {"radius", KEYS_RADIUS, MEASURE_LENGTH, .resembles = "radi,promien"},
    [FROM] = {"station_from", KEYS_STATION_FROM "," KEYS_STATION "," KEYS_KILOMETRAGE,
              MEASURE_STATION, .resembles = "start,begin,pocz"},
    [TO] = {"station_to", KEYS_STATION_TO, MEASURE_STATION, .resembles = "end,koniec,konc"},
    [FIRST_POINT] = {"point_from", .keys = "pointfrom,point,punktod,punkt"},
    [LAST_POINT] = {"point_to", .keys = "pointto,punktdo"},
    [EASTING] = {"easting", KEYS_EASTING, .measure = MEASURE_LENGTH},
    [NORTHING] = {"northing", KEYS_NORTHING, .measure = MEASURE_LENGTH},
    [TRACK] = {"track", .keys = KEYS_TRACK},
    [NAME] = {"name", .keys = "name,nazwa,opis"}};

static const TableSpec SPEC = {.columns = SPECS, .count = COLUMN_COUNT};

/* In the order of HintKind. */
static const char *const KIND_WORDS[] = {"straight,line,prosta", "arc,onearc,curve,luk",
                                         "ignore,skip,pomin,ignoruj"};

typedef struct {
    Table table;
    Column columns[COLUMN_COUNT];
    Transform transform;
    Hints *hints;
} Reader;

/* A fit has no equations, so its kilometrage is its station. */
static bool read_station(const Reader *reader, int column, double *station)
{
    bool is_kilometrage = false;
    return cell_place(reader->columns[column], station, &is_kilometrage);
}

/* Such as "R 1250" or "R=1250". */
static bool parse_radius_word(const char *text, double *radius)
{
    if (ascii_lower(*text) != 'r')
        return false;
    const char *number = text + 1 + strspn(text + 1, " =");
    return !ambiguous_sign(number) && parse_number(number, radius);
}

static bool read_kind(const Reader *reader, Hint *hint)
{
    const Table *table = &reader->table;
    double in_word = NAN;
    TRY(cell_number(reader->columns[RADIUS], &hint->radius));
    const char *text = cell_text(reader->columns[KIND]);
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
    const char *text = cell_text(reader->columns[column]);
    return *text ? format_new(&reader->table.context->pool, "%s", text) : NULL;
}

static bool read_place(Reader *reader, Hint hint)
{
    const Table *table = &reader->table;
    Vec at = {NAN, NAN};
    double from = NAN, to = NAN;
    TRY(read_station(reader, FROM, &from) && read_station(reader, TO, &to));
    TRY(cell_number(reader->columns[EASTING], &at.east) &&
        cell_number(reader->columns[NORTHING], &at.north));
    const char *first = kept_text(reader, FIRST_POINT), *last = kept_text(reader, LAST_POINT);
    bool by_stations = !isnan(from) || !isnan(to), by_names = first || last;
    bool by_geometry = table->geometry && !OGR_G_IsEmpty(table->geometry);
    bool on_map = by_geometry || !isnan(at.east + at.north);
    if (by_stations + by_names + on_map != 1)
        return FAIL_AT_ROW(table,
                           "it has %s; give it a geometry, or station_from and station_to, or "
                           "point_from and point_to",
                           by_stations || by_names ? "more than one place" : "no place");
    if (isnan(from) && !isnan(to))
        return FAIL_AT_ROW(table, "it has station_to, but no station_from; give both, or "
                                  "station_from alone for one place");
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
    const char *name = cell_text(reader->columns[NAME]);
    Hint hint = {.label = *name ? format_new(pool, "%s %zu (%s)", table->row_word, table->row, name)
                                : format_new(pool, "%s %zu", table->row_word, table->row),
                 .track = kept_text(reader, TRACK)};
    return read_kind(reader, &hint) && read_place(reader, hint);
}

static bool read_rows(Reader *reader, const char *path, Crs working)
{
    Table *table = &reader->table;
    Context *context = table->context;
    TRY(bind_columns(table, &SPEC, reader->columns));
    if (!is_present(reader->columns[KIND]) && !is_present(reader->columns[RADIUS]))
        return FAIL(context, "it needs a column named hint or radius, and these are: %s",
                    table_headings(table));
    TRY(report_unused_columns(path, &SPEC, reader->columns));
    TRY(!table->crs.handle || !working.handle ||
        transform_open(context, table->crs, working, &reader->transform));
    size_t before = reader->hints->count;
    while (table_next(table))
        TRY(read_row(reader));
    if (context->status == TA_OK && reader->hints->count == before)
        warn(context, "%s holds no hints", path);
    return context->status == TA_OK;
}

bool read_hints(Context *context, const char *input, Crs working, Hints *hints)
{
    Pool scratch = {.owner = &context->pool};
    Reader reader = {.hints = hints};
    Source source = source_of(&context->pool, input);
    TableRequest request = {
        .headings = spec_headings(&scratch, &SPEC), .layers = "hints", .dimension = 1};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, source.path, working)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

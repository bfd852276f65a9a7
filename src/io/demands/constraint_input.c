#include "io/demands/constraint_input.h"

#include "io/table/column.h"
#include "io/table/open_table.h"

#include <ogr_api.h>

#define MAX_CONSTRAINTS 100000 /* a mast every 50 m on 5000 km */
#define MAX_OUTLINE 1000000    /* points; bounds the memory of a geometry in a wrong CRS */
#define MAX_LIMIT 100.0        /* m; a larger value is in millimetres */
#define ODD_LIMIT 5.0          /* m; a larger one may be */
#define ARC_STEP 1.0           /* degrees; 4 mm off an arc of 100 m */

#define END_WORDS "stat,chainage,km,kilometr,pikiet,poczat,koniec,length,dlugosc"

enum { NAME, TRACK, FROM, TO, LEFT, RIGHT, BOTH, OFFSET, EASTING, NORTHING, COLUMN_COUNT };

static const ColumnSpec COLUMNS[COLUMN_COUNT] = {
    [NAME] = {"name", .keys = "name,nazwa,opis,kind,type,rodzaj,id"},
    [TRACK] = {"track", .keys = KEYS_TRACK},
    [FROM] = {"station_from", KEYS_STATION_FROM "," KEYS_STATION "," KEYS_KILOMETRAGE,
              .measure = MEASURE_STATION},
    [TO] = {"station_to", KEYS_STATION_TO, .measure = MEASURE_STATION},
    [LEFT] = {"max_left",
              "maxleft,left,slewleft,maxslewleft,leftlimit,limitleft,leftmax,lewo,wlewo",
              .measure = MEASURE_LENGTH},
    [RIGHT] = {"max_right",
               "maxright,right,slewright,maxslewright,rightlimit,limitright,rightmax,prawo,wprawo",
               .measure = MEASURE_LENGTH},
    [BOTH] = {"max_slew", "maxslew,slew,slewlimit,limit,przesuniecie", .measure = MEASURE_LENGTH},
    [OFFSET] = {"offset", "offset,odleglosc", .measure = MEASURE_LENGTH},
    [EASTING] = {"easting", KEYS_EASTING, .measure = MEASURE_LENGTH},
    [NORTHING] = {"northing", KEYS_NORTHING, .measure = MEASURE_LENGTH}};

static const TableSpec SPEC = {COLUMNS, COLUMN_COUNT, .harmless = "kind,type,rodzaj"};

typedef struct {
    Table table;
    Column columns[COLUMN_COUNT];
    Transform transform;
    bool has_warned_of_unit;
} Reader;

static bool add_vertex(Reader *reader, Constraint *constraint, OutlinePoint vertex)
{
    Pool *pool = &reader->table.context->pool;
    Vec at = transform_point(reader->transform, vertex.at);
    Vec from = vertex.is_joined ? constraint->outline.items[constraint->outline.count - 1].at : at;
    double steps = ceil(vec_distance(from, at) / OUTLINE_STEP);
    if (!((double)constraint->outline.count + steps < MAX_OUTLINE))
        return FAIL_AT_ROW(&reader->table,
                           "the geometry is too large, or not in the layer's CRS; correct it");
    for (int i = 1; i < steps; i++) {
        vertex.at = vec_step(from, vec_sub(at, from), i / steps);
        (void)LIST_PUSH(pool, constraint->outline, vertex);
    }
    vertex.at = at;
    return LIST_PUSH(pool, constraint->outline, vertex) || FAIL_MEMORY(reader->table.context);
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
static bool add_outline(Reader *reader, Constraint *constraint, OGRGeometryH geometry, bool is_ring)
{
    int parts = OGR_G_GetGeometryCount(geometry);
    int count = parts || OGR_G_IsEmpty(geometry) ? 0 : OGR_G_GetPointCount(geometry);
    bool is_area = OGR_GT_IsSurface(OGR_G_GetGeometryType(geometry));
    for (int i = 0; i < parts; i++)
        TRY(add_outline(reader, constraint, OGR_G_GetGeometryRef(geometry, i), is_area));
    /* A ring that its file leaves open is closed here. */
    for (int i = 0; i < count + (is_ring && count > 0); i++) {
        Vec at = {OGR_G_GetX(geometry, i % count), OGR_G_GetY(geometry, i % count)};
        TRY(add_vertex(reader, constraint,
                       (OutlinePoint){.at = at, .is_joined = i > 0, .is_border = is_ring}));
    }
    return true;
}

static bool read_geometry(Reader *reader, Constraint *constraint)
{
    Vec at = {NAN, NAN};
    TRY(cell_number(reader->columns[EASTING], &at.east) &&
        cell_number(reader->columns[NORTHING], &at.north));
    OGRGeometryH geometry = reader->table.geometry;
    if (!geometry && isnan(at.east) != isnan(at.north))
        return FAIL_AT_ROW(&reader->table, "it has only one of easting and northing; give both");
    if (!geometry)
        return isnan(at.east) || add_vertex(reader, constraint, (OutlinePoint){.at = at});
    OGRGeometryH linear = OGR_G_GetLinearGeometry(geometry, ARC_STEP, NULL);
    bool done = add_outline(reader, constraint, linear ? linear : geometry, false);
    OGR_G_DestroyGeometry(linear);
    return done;
}

static bool read_distance(Reader *reader, int column, double *distance)
{
    const Table *table = &reader->table;
    TRY(cell_number(reader->columns[column], distance));
    if (fabs(*distance) > MAX_LIMIT)
        return FAIL_AT_ROW(table, "%g m is no distance for a slew or an offset; give it in metres",
                           *distance);
    if (column != OFFSET && fabs(*distance) >= ODD_LIMIT && !reader->has_warned_of_unit) {
        reader->has_warned_of_unit = true;
        warn(table->context,
             "%s %zu of the constraints allows a slew of %g m; if that is in millimetres, put [mm] "
             "in the heading",
             table->row_word, table->row, *distance);
    }
    return true;
}

/* One station stands for both ends. */
static bool read_ends(const Reader *reader, Constraint *constraint)
{
    for (int end = 0; end < 2; end++)
        TRY(cell_place(reader->columns[FROM + end], &constraint->ends[end],
                       &constraint->is_kilometrage[end]));
    int given = isnan(constraint->ends[0]);
    if (isnan(constraint->ends[!given]) && !isnan(constraint->ends[given])) {
        if (has_limits(constraint) && constraint->outline.count == 0 &&
            is_present(reader->columns[FROM + !given]))
            warn(reader->table.context,
                 "the constraint \"%s\" has no %s, so it holds at one place alone; give both ends",
                 constraint->name, COLUMNS[FROM + !given].name);
        constraint->ends[!given] = constraint->ends[given];
        constraint->is_kilometrage[!given] = constraint->is_kilometrage[given];
    }
    return true;
}

static bool check_row(const Table *table, Constraint *constraint)
{
    size_t points = constraint->outline.count;
    bool has_range = fabs(constraint->ends[1] - constraint->ends[0]) > 0;
    if (points == 0 && isnan(constraint->ends[0]))
        return FAIL_AT_ROW(table, "it has no place; give it a geometry, easting and northing, or "
                                  "station_from and station_to");
    if (!isnan(constraint->offset) && points != 1 && has_limits(constraint)) {
        warn(table->context,
             "the offset of the constraint \"%s\" is not used, as it is no point on the map",
             constraint->name);
        constraint->offset = NAN;
    }
    if (!isnan(constraint->offset) && points != 1)
        return FAIL_AT_ROW(table,
                           "an offset is the distance of one point on the map from the axis; give "
                           "that point's easting and northing, or to force a move, give max_left "
                           "and max_right, one of them negative");
    if (!has_limits(constraint) && (points > 1 || (points == 0 && has_range)))
        return FAIL_AT_ROW(table,
                           "a stretch needs max_left, max_right or max_slew; only a point can be "
                           "fixed. The columns are: %s",
                           table_headings(table));
    if (!has_limits(constraint) && has_range)
        warn(table->context,
             "the constraint \"%s\" has no slew limit, so only its point is fixed, and not its "
             "range of stations; give it max_slew",
             constraint->name);
    return !(constraint->left + constraint->right < 0) ||
           FAIL_AT_ROW(table, "max_left and max_right leave no room; both are distances, positive "
                              "on their own side");
}

static const char *kept_text(const Reader *reader, int column)
{
    const char *text = cell_text(reader->columns[column]);
    return *text ? format_new(&reader->table.context->pool, "%s", text) : NULL;
}

static bool read_row(Reader *reader, Constraint *constraint)
{
    const Table *table = &reader->table;
    double both = NAN;
    *constraint = (Constraint){.name = kept_text(reader, NAME), .track = kept_text(reader, TRACK)};
    if (!constraint->name)
        constraint->name = format_new(&table->context->pool, "%s %zu", table->row_word, table->row);
    TRY(read_geometry(reader, constraint));
    TRY(read_distance(reader, LEFT, &constraint->left) &&
        read_distance(reader, RIGHT, &constraint->right) && read_distance(reader, BOTH, &both) &&
        read_distance(reader, OFFSET, &constraint->offset));
    constraint->left = fmin(constraint->left, both);
    constraint->right = fmin(constraint->right, both);
    return read_ends(reader, constraint) && check_row(table, constraint);
}

static bool is_read(const Reader *reader, int index)
{
    for (int i = 0; i < COLUMN_COUNT; i++)
        if (reader->columns[i].index == index)
            return true;
    return false;
}

/* A misspelt heading would free a side, fix a point, or make a point of a stretch. */
static bool check_headings(const Reader *reader)
{
    const Table *table = &reader->table;
    bool lacks_end = !table->has_geometry &&
                     is_present(reader->columns[FROM]) != is_present(reader->columns[TO]);
    for (int i = 0; i < (int)table->names.count; i++) {
        const char *name = table->names.items[i];
        Heading heading = heading_of_text(name);
        if (is_read(reader, i) || heading_rank(KEYS_STATION "," KEYS_KILOMETRAGE, heading.key) >= 0)
            continue;
        if (mentions(heading.key, "left,right,slew,lewo,prawo,przesun"))
            return FAIL(table->context,
                        "the column \"%s\" looks like a limit, but is not read as one; name it "
                        "max_left, max_right or max_slew, or remove it",
                        name);
        if (lacks_end &&
            (mentions(heading.key, END_WORDS) || word_in("start,end,begin", heading.key)))
            return FAIL(table->context,
                        "the column \"%s\" looks like the extent of a stretch, but is not read as "
                        "one; give station_from and station_to, or remove it",
                        name);
    }
    return true;
}

static bool read_rows(Reader *reader, const char *path, Crs working, Constraints *constraints)
{
    Table *table = &reader->table;
    Context *context = table->context;
    size_t before = constraints->count;
    TRY(bind_columns(table, &SPEC, reader->columns) && check_headings(reader) &&
        report_unused_columns(path, &SPEC, reader->columns));
    TRY(!table->crs.handle || !working.handle ||
        transform_open(context, table->crs, working, &reader->transform));
    while (table_next(table)) {
        Constraint constraint;
        TRY(read_row(reader, &constraint));
        if (constraints->count == MAX_CONSTRAINTS)
            return FAIL(context, "it has over the limit of %d constraints", MAX_CONSTRAINTS);
        if (!LIST_PUSH(&context->pool, *constraints, constraint))
            return FAIL_MEMORY(context);
    }
    TRY(context->status == TA_OK);
    return constraints->count > before || FAIL(context, "it holds no constraints");
}

bool read_constraints(Context *context, const char *input, Crs working, Constraints *constraints)
{
    Pool scratch = {.owner = &context->pool};
    Reader reader = {0};
    Source source = source_of(&context->pool, input);
    TableRequest request = {spec_headings(&scratch, &SPEC), "constraints", NULL, 1};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, source.path, working, constraints)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

#include "io/demands/constraint_input.h"

#include "base/number.h"
#include "io/table/headings.h"
#include "io/table/open_table.h"
#include "io/table/table.h"

#include <ogr_api.h>
#include <string.h>

#define MAX_CONSTRAINTS 100000 /* a mast every 50 m on 5000 km */
#define MAX_OUTLINE 1000000    /* points; bounds the memory of a geometry in a wrong CRS */
#define OUTLINE_STEP 5.0       /* m, about the spacing of a survey */
#define MAX_LIMIT 100.0        /* m; a larger value is in millimetres */

enum { NAME, FROM, TO, LEFT, RIGHT, BOTH, OFFSET, EASTING, NORTHING, COLUMN_COUNT };

static const char *const KEYS[COLUMN_COUNT] = {
    "name,nazwa,opis,kind,type,rodzaj,id",
    "stationfrom,stationfr,from,station,kmod,od,kilometraz",
    "stationto,to,kmdo,do",
    "maxleft,left,slewleft,maxslewleft,leftlimit,limitleft,leftmax,lewo,wlewo",
    "maxright,right,slewright,maxslewright,rightlimit,limitright,rightmax,prawo,wprawo",
    "maxslew,slew,slewlimit,limit,przesuniecie",
    "offset,odleglosc",
    "easting,wschod",
    "northing,polnoc"};

typedef struct {
    Table table;
    int columns[COLUMN_COUNT];
    Transform transform;
} Reader;

static bool add_vertex(Reader *reader, Constraint *constraint, Vec vertex, bool joined)
{
    Pool *pool = &reader->table.context->pool;
    Vec at = transform_point(reader->transform, vertex),
        from = joined ? constraint->outline.items[constraint->outline.count - 1] : at;
    double steps = ceil(vec_distance(from, at) / OUTLINE_STEP);
    if (!((double)constraint->outline.count + steps < MAX_OUTLINE))
        return FAIL_AT_ROW(&reader->table,
                           "the geometry is too large, or not in the layer's CRS; correct it");
    for (int i = 1; i < steps; i++)
        (void)LIST_PUSH(pool, constraint->outline, vec_step(from, vec_sub(at, from), i / steps));
    return LIST_PUSH(pool, constraint->outline, at) || FAIL_MEMORY(reader->table.context);
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
static bool add_outline(Reader *reader, Constraint *constraint, OGRGeometryH geometry)
{
    int parts = OGR_G_GetGeometryCount(geometry),
        count = parts || OGR_G_IsEmpty(geometry) ? 0 : OGR_G_GetPointCount(geometry);
    for (int i = 0; i < parts; i++)
        TRY(add_outline(reader, constraint, OGR_G_GetGeometryRef(geometry, i)));
    for (int i = 0; i < count; i++)
        TRY(add_vertex(reader, constraint, (Vec){OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)},
                       i > 0));
    return true;
}

static bool read_station(const Reader *reader, int column, double *station)
{
    const Table *table = &reader->table;
    const char *text = table_text(table, reader->columns[column]);
    *station = NAN;
    if (comma_is_ambiguous(text))
        return FAIL_AT_ROW(table,
                           "the station \"%s\" could be in metres or in kilometres; write it like "
                           "1+250.5 or 1250.5",
                           text);
    return !*text || parse_station(text, station) ||
           FAIL_AT_ROW(table,
                       "the station \"%.40s\" is neither metres nor kilometrage such as 1+250.5",
                       text);
}

/* In metres, unless the heading says [mm] or [cm]. */
static bool read_limit(const Reader *reader, int column, double *limit)
{
    const Table *table = &reader->table;
    TRY(table_number(table, reader->columns[column], limit));
    if (isnan(*limit))
        return true;
    Heading heading = heading_of_text(table->names.items[reader->columns[column]]);
    *limit *= same_name(heading.unit, "mm") ? 1e-3 : same_name(heading.unit, "cm") ? 1e-2 : 1;
    if (column != OFFSET && fabs(*limit) >= 5 && table->row < 50)
        warn(table->context,
             "%s %zu of the constraints allows a slew of %g m; if that is in millimetres, put [mm] "
             "in the heading",
             table->row_word, table->row, *limit);
    return fabs(*limit) <= MAX_LIMIT ||
           FAIL_AT_ROW(table, "%g m is no distance for a slew or an offset; give it in metres",
                       *limit);
}

static bool read_row(Reader *reader, Constraint *constraint)
{
    const Table *table = &reader->table;
    Pool *pool = &table->context->pool;
    const char *name = table_text(table, reader->columns[NAME]);
    double both = NAN;
    Vec at = {NAN, NAN};
    *constraint =
        (Constraint){.name = *name ? format_new(pool, "%s", name)
                                   : format_new(pool, "%s %zu", table->row_word, table->row)};
    TRY(read_station(reader, FROM, &constraint->from) && read_station(reader, TO, &constraint->to));
    TRY(read_limit(reader, LEFT, &constraint->left) &&
        read_limit(reader, RIGHT, &constraint->right) && read_limit(reader, BOTH, &both) &&
        read_limit(reader, OFFSET, &constraint->offset));
    TRY(table_number(table, reader->columns[EASTING], &at.east) &&
        table_number(table, reader->columns[NORTHING], &at.north));
    constraint->left = fmin(constraint->left, both);
    constraint->right = fmin(constraint->right, both);
    TRY(table->geometry ? add_outline(reader, constraint, table->geometry)
                        : isnan(at.east + at.north) || add_vertex(reader, constraint, at, false));
    double from = fmin(constraint->from, constraint->to),
           to = fmax(constraint->from, constraint->to);
    constraint->from = constraint->outline.count ? NAN : from;
    constraint->to = constraint->outline.count ? NAN : to;
    constraint->is_kilometrage = strchr(table_text(table, reader->columns[FROM]), '+') ||
                                 strchr(table_text(table, reader->columns[TO]), '+');
    if (!constraint->outline.count && isnan(from))
        return FAIL_AT_ROW(table, "it has no place; give it a geometry, easting and northing, or "
                                  "station_from and station_to");
    if (isnan(constraint->left) && isnan(constraint->right) &&
        (constraint->outline.count > 1 || constraint->to > constraint->from))
        return FAIL_AT_ROW(table,
                           "a stretch needs max_left, max_right or max_slew; only a point can be "
                           "fixed. The columns are: %s",
                           table_headings(table));
    return !(constraint->left + constraint->right < 0) ||
           FAIL_AT_ROW(table, "max_left and max_right leave no room; both are distances, positive "
                              "on their own side");
}

/* A misspelt heading would quietly free a side, or fix a point. */
static bool check_headings(const Reader *reader)
{
    const Table *table = &reader->table;
    for (int i = 0; i < (int)table->names.count; i++) {
        Heading heading = heading_of_text(table->names.items[i]);
        bool is_known = false;
        for (int j = 0; j < COLUMN_COUNT; j++)
            is_known |= reader->columns[j] == i;
        if (!is_known && mentions(heading.key, "left,right,slew,lewo,prawo,przesun"))
            return FAIL(table->context,
                        "the column \"%s\" looks like a limit, but is not read as one; name it "
                        "max_left, max_right or max_slew, or remove it",
                        table->names.items[i]);
    }
    return true;
}

static bool read_rows(Reader *reader, Crs working, Constraints *constraints)
{
    Table *table = &reader->table;
    Context *context = table->context;
    size_t before = constraints->count;
    for (int i = 0; i < COLUMN_COUNT; i++)
        reader->columns[i] = table_find(table, KEYS[i]);
    TRY(check_headings(reader));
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
    TableRequest request = {join_keys(&scratch, KEYS, COLUMN_COUNT), "constraints", NULL, 1};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, working, constraints)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

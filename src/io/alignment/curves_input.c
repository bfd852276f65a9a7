#include "io/alignment/curves_input.h"

#include "geometry/shape.h"
#include "io/alignment/stated_cant.h"
#include "io/table/column.h"
#include "io/table/open_table.h"

#include <string.h>

enum { VERTEX, RADIUS, LENGTH_IN, LENGTH_OUT, SHAPE_IN, SHAPE_OUT, SHAPE, CANT, COLUMN_COUNT };

static const ColumnSpec SPECS[COLUMN_COUNT] = {
    [VERTEX] = {"vertex", .keys = "vertex,curve,wierzcholek,nr"},
    [RADIUS] = {"radius", KEYS_RADIUS, MEASURE_LENGTH, .resembles = "radi,promien"},
    [LENGTH_IN] = {"length_in", "lengthin,l1", MEASURE_LENGTH,
                   .resembles =
                       "transition,spiral,clothoid,klotoid,przejsciow,length,dlugosc,entry"},
    [LENGTH_OUT] = {"length_out", "lengthout,l2", MEASURE_LENGTH,
                    .resembles =
                        "transition,spiral,clothoid,klotoid,przejsciow,length,dlugosc,exit"},
    [SHAPE_IN] = {"shape_in", .keys = "shapein"},
    [SHAPE_OUT] = {"shape_out", .keys = "shapeout"},
    [SHAPE] = {"shape", KEYS_SHAPE, .resembles = "shape,ksztalt"},
    [CANT] = {"cant", KEYS_CANT, MEASURE_CANT, .resembles = "cant,przechyl"}};

/* What follows from the directions and the values above, with the cut names of a shapefile. */
#define DERIVED_KEYS                                                                               \
    "hand,station,turningangle,turningan,easting,northing,tangentin,tangentout,tangentou,"         \
    "arclength,track,kilometrage,kilometrag"

static const TableSpec TYPED = {SPECS, COLUMN_COUNT, DERIVED_KEYS, .is_strict = true};
/* In the layer curves, `length` is the whole curve's. A person may mean the transitions'. */
static const TableSpec WRITTEN = {SPECS, COLUMN_COUNT, DERIVED_KEYS ",length,radii",
                                  .is_strict = true};

typedef struct {
    Table table;
    const char *path;
    Column columns[COLUMN_COUNT];
    int radii;
    bool *is_given; /* for each vertex */
} Reader;

/* The directions fix the hand, so a radius or a cant may have either sign. */
static bool read_value(Column column, double least, double most, double *value)
{
    double read = NAN;
    TRY(cell_number(column, &read));
    *value = isnan(read) ? *value : fabs(read);
    return !(read < least || read > most) ||
           FAIL_AT_ROW(column.table, "%s is %g, but must be from %g to %g",
                       column.table->names.items[column.index], read, least, most);
}

static bool read_shape(Column column, const char **word)
{
    const char *text = cell_text(column);
    int index = same_name(text, "klotoida") ? SHAPE_CLOTHOID : name_index(SHAPE_NAMES, text);
    *word = index >= 0 ? SHAPE_NAMES[index] : *word;
    return index >= 0 || !*text ||
           FAIL_AT_ROW(column.table, "the shape \"%.40s\" is unknown; write one of: %s", text,
                       join_names(column.table->pool, SHAPE_NAMES));
}

static bool read_values(const Reader *reader, CurveRow *row)
{
    const Table *table = &reader->table;
    const Column *columns = reader->columns;
    Column length_out = columns[is_present(columns[LENGTH_OUT]) ? LENGTH_OUT : LENGTH_IN];
    TRY(read_value(columns[RADIUS], -1e6, 1e6, &row->radius) &&
        read_value(columns[CANT], -300, 300, &row->cant));
    TRY(read_value(columns[LENGTH_IN], 0, 1e4, &row->lengths[0]) &&
        read_value(length_out, 0, 1e4, &row->lengths[1]));
    if (row->radius < 10)
        return FAIL_AT_ROW(table, "the radius must be at least 10 m");
    if (row->cant > 0 && row->cant < LEAST_REAL_CANT && *cell_text(columns[CANT]))
        return FAIL_AT_ROW(table,
                           "a cant of %g mm is none; if it is in metres, end the heading with [m]",
                           row->cant);
    if (strchr(table_text(table, reader->radii), ','))
        warn(table->context, "%s: %s %zu has several radii, and only the least is used",
             reader->path, table->row_word, table->row);
    for (int end = 0; end < 2; end++)
        TRY(read_shape(columns[SHAPE], &row->shapes[end]) &&
            read_shape(columns[end ? SHAPE_OUT : SHAPE_IN], &row->shapes[end]));
    return true;
}

/* A row without a number is for the vertex at its own position. */
static bool read_row(Reader *reader, size_t position, CurveRow *rows, size_t count)
{
    const Table *table = &reader->table;
    double vertex = NAN;
    TRY(cell_reading(reader->columns[VERTEX], &vertex));
    vertex = isnan(vertex) ? (double)position : vertex;
    if (vertex < 1 || vertex > (double)count || vertex != floor(vertex))
        return FAIL_AT_ROW(
            table, "it is for vertex %g, but the directions have %zu; correct it or delete the %s",
            vertex, count, table->row_word);
    size_t index = (size_t)vertex - 1;
    if (reader->is_given[index])
        return FAIL_AT_ROW(table, "it is the second for vertex %g; correct it or delete one",
                           vertex);
    reader->is_given[index] = true;
    return read_values(reader, &rows[index]);
}

static bool read_rows(Reader *reader, CurveRow *rows, size_t count)
{
    Table *table = &reader->table;
    const TableSpec *spec =
        table_find(table, "turningangle,turningan") == NO_COLUMN ? &TYPED : &WRITTEN;
    TRY(bind_columns(table, spec, reader->columns));
    bool has_values = false;
    for (int i = RADIUS; i < COLUMN_COUNT; i++)
        has_values |= is_present(reader->columns[i]);
    if (!has_values)
        return FAIL(table->context,
                    "a table of curves has some of the columns vertex, radius, length_in, "
                    "length_out, shape, shape_out and cant; these are: %s",
                    table_headings(table));
    TRY(report_unused_columns(reader->path, spec, reader->columns));
    reader->radii = table_find(table, "radii");
    reader->is_given = POOL_NEW(table->pool, bool, count + 1);
    if (!reader->is_given)
        return FAIL_MEMORY(table->context);
    size_t position = 0;
    while (table_next(table))
        TRY(read_row(reader, ++position, rows, count));
    TRY(table->context->status == TA_OK);
    return position > 0 || FAIL(table->context, "it holds no curves; give a row for each vertex");
}

bool read_curve_table(Context *context, const char *input, CurveRow *rows, size_t count)
{
    Pool scratch = {.owner = &context->pool};
    Source source = source_of(&context->pool, input);
    Reader reader = {.path = source.path};
    TableRequest request = {
        .headings = spec_headings(&scratch, &TYPED), .layers = "curves", .dimension = 1};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, rows, count)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

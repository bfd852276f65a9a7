#include "io/alignment/curves_input.h"

#include "geometry/shape.h"
#include "io/table/open_table.h"
#include "io/table/table.h"

static bool read_value(const Table *table, const char *keys, double most, double *value)
{
    double read = NAN;
    int column = table_find(table, keys);
    TRY(table_typed_number(table, column, &read));
    *value = isnan(read) ? *value : fabs(read);
    return !(fabs(read) > most) || FAIL_AT_ROW(table, "%s is %g, but can be %g at most",
                                               table->names.items[column], read, most);
}

static bool read_shape(const Table *table, const char *keys, const char **word)
{
    const char *text = table_text(table, table_find(table, keys));
    int index = name_index(SHAPE_NAMES, text);
    *word = index >= 0 ? SHAPE_NAMES[index] : *word;
    return index >= 0 || !*text ||
           FAIL_AT_ROW(table, "the shape \"%.40s\" is unknown; write one of: %s", text,
                       join_names(table->pool, SHAPE_NAMES));
}

static bool read_rows(Table *table, CurveRow *rows, size_t count)
{
    if (table_find(table, "radius,promien,r,lengthin,l1") == NO_COLUMN)
        return FAIL(table->context,
                    "a table of curves has some of the columns vertex, radius, length_in, "
                    "length_out, shape, shape_out and cant; these are: %s",
                    table_headings(table));
    for (size_t position = 1; table_next(table); position++) {
        double vertex = (double)position;
        TRY(read_value(table, "vertex,curve,wierzcholek,nr", INFINITY, &vertex));
        if (vertex < 1 || vertex > (double)count || vertex != floor(vertex))
            return FAIL_AT_ROW(
                table,
                "it is for vertex %g, but the directions have %zu; correct it or delete the %s",
                vertex, count, table->row_word);
        CurveRow *row = &rows[(size_t)vertex - 1];
        TRY(read_value(table, "radius,promien,r", 1e6, &row->radius) &&
            read_value(table, "cant,przechylka", 300, &row->cant));
        TRY(read_value(table, "lengthin,l1", 1e4, &row->lengths[0]) &&
            read_value(table, "lengthout,l2,lengthin,l1", 1e4, &row->lengths[1]));
        if (row->radius < 10)
            return FAIL_AT_ROW(table, "the radius must be at least 10 m");
        TRY(read_shape(table, "shapein,shape,ksztalt", &row->shapes[0]) &&
            read_shape(table, "shapeout,shape,ksztalt", &row->shapes[1]));
    }
    return table->context->status == TA_OK;
}

bool read_curve_table(Context *context, const char *input, CurveRow *rows, size_t count)
{
    Pool scratch = {.owner = &context->pool};
    Table table;
    Source source = source_of(&context->pool, input);
    TableRequest request = {
        "vertex,curve,radius,promien,r,lengthin,lengthout,l1,l2,shape,cant,przechylka", "curves",
        NULL, 1};
    bool done = (table_open(context, &scratch, source, &request, &table) &&
                 read_rows(&table, rows, count)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

#include "io/survey/survey_rows.h"

#include "base/number.h"
#include "io/survey/coordinate_pair.h"
#include "io/survey/drawing_blocks.h"
#include "io/survey/line_vertices.h"
#include "io/table/cells.h"

#include <ogr_api.h>
#include <string.h>

#define MAX_COORDINATE 1e8 /* m; above any grid's, zone prefixes included */
#define ARC_POSITIONS 100  /* that a true arc counts for, against the points that annotate it */

typedef struct {
    Table *table;
    const Columns *columns;
    int group_column;
    Survey *survey;
    SurveyRows *rows;
    TextStore store;
    LineVertices line; /* the latest */
    uint32_t piece;    /* 0 for points */
    size_t vertices, lone_points;
    size_t skipped, first_skipped;
} Reader;

/* Runs of equal values, such as fix types, share one copy. */
static const char *keep(Reader *reader, int column, const char *const *earlier, size_t count)
{
    const char *text = table_text(reader->table, column);
    return count > 0 && strcmp(text, earlier[count - 1]) == 0 ? earlier[count - 1]
                                                              : text_keep(&reader->store, text);
}

/* In the role's unit. `value` holds what the geometry gives. */
static bool read_attribute(const Reader *reader, Role role, double *value)
{
    const Table *table = reader->table;
    const Columns *columns = reader->columns;
    int column = columns->of[role];
    /* Without a header, the place of a missing height goes to the code. */
    if (column != NO_COLUMN && !table->has_header && role == ROLE_HEIGHT)
        *value = parse_number(table_text(table, column), value) ? *value : NAN;
    else if (column != NO_COLUMN)
        TRY(table_number(table, column, value));
    *value *= columns->unit[role];
    if (role != ROLE_ACCURACY || columns->cross_accuracy == NO_COLUMN)
        return true;
    double cross = NAN;
    TRY(table_number(table, columns->cross_accuracy, &cross));
    *value = sqrt((square(*value) + square(cross * columns->cross_unit)) / 2);
    return true;
}

static bool add_attributes(Reader *reader, double height)
{
    Survey *survey = reader->survey;
    Pool *pool = reader->store.pool;
    const Columns *columns = reader->columns;
    for (Role role = 0; role < ATTRIBUTE_ROLES; role++) {
        int column = columns->of[role];
        if (role < TEXT_ROLES && column != NO_COLUMN) {
            const char *text =
                keep(reader, column, survey->texts[role].items, survey->texts[role].count);
            (void)LIST_PUSH(pool, survey->texts[role], text);
        } else if (column != NO_COLUMN || (role == ROLE_HEIGHT && !isnan(height))) {
            double value = height;
            TRY(read_attribute(reader, role, &value));
            while (survey->numbers[role].count < survey->count &&
                   LIST_PUSH(pool, survey->numbers[role], NAN))
                continue;
            (void)LIST_PUSH(pool, survey->numbers[role], value);
        }
    }
    return true;
}

static bool add_record(Reader *reader, Vec at, double height, uint32_t piece)
{
    Survey *survey = reader->survey;
    SurveyRows *rows = reader->rows;
    Pool *pool = reader->store.pool;
    if (fabs(at.east) > MAX_COORDINATE || fabs(at.north) > MAX_COORDINATE)
        return FAIL_AT_ROW(
            reader->table,
            "the coordinates %g and %g are no place on Earth; correct them or delete the %s",
            at.east, at.north, survey->row_word);
    if (survey->count == MAX_SURVEY_POINTS)
        return FAIL(reader->table->context,
                    "it has over the limit of %d points; split it into shorter lines",
                    MAX_SURVEY_POINTS);
    TRY(add_attributes(reader, height));
    if (reader->group_column != NO_COLUMN) {
        const char *group =
            keep(reader, reader->group_column, rows->groups.items, rows->groups.count);
        (void)LIST_PUSH(pool, rows->groups, group);
    }
    while (piece && survey->pieces.count <= survey->count && LIST_PUSH(pool, survey->pieces, 0))
        survey->pieces.items[survey->pieces.count - 1] =
            survey->pieces.count > survey->count ? piece : 0;
    TrackPoint point = track_point(at, (uint32_t)survey->count);
    point.drawn = piece > 0;
    (void)(LIST_PUSH(pool, rows->points, point) &&
           LIST_PUSH(pool, survey->rows, (uint32_t)reader->table->row));
    survey->count++;
    return !pool->failed || FAIL_MEMORY(reader->table->context);
}

/* A row without a position is kept only if dead reckoning can give it one. */
static bool add_unplaced(Reader *reader)
{
    const Columns *columns = reader->columns;
    if (*table_text(reader->table, columns->of[ROLE_HEADING]) &&
        *table_text(reader->table, columns->of[ROLE_DISTANCE]))
        return add_record(reader, (Vec){NAN, NAN}, NAN, 0);
    reader->first_skipped = reader->skipped++ ? reader->first_skipped : reader->table->row;
    return true;
}

/* Such as "Koniec" or "Total: 200" under a list. */
static bool is_remark(const Table *table)
{
    if (table->feature || (table->has_header && table->cells.count >= table->names.count))
        return false;
    for (size_t i = 0; i < table->cells.count; i++)
        if (strspn(table->cells.items[i] + strcspn(table->cells.items[i], "0123456789"),
                   "0123456789.,") > 5)
            return false;
    return count_numbers(table->cells) < 2 && !is_digit(*table->cells.items[0]);
}

static bool add_from_columns(Reader *reader)
{
    const Table *table = reader->table;
    const Columns *columns = reader->columns;
    Vec at = {NAN, NAN};
    if (parse_place(table, &columns->pair, &at))
        return add_record(reader, at, NAN, 0);
    if (is_remark(table))
        return add_unplaced(reader);
    TRY(read_place(table, &columns->pair, &at));
    if (isnan(at.east) != isnan(at.north))
        return FAIL_AT_ROW(table,
                           "one of the two coordinates is missing; complete it or delete the %s",
                           table->row_word);
    return isnan(at.east) ? add_unplaced(reader) : add_record(reader, at, NAN, 0);
}

/* trace_arcs numbers the arcs; until then the middle of each is marked 1. */
static bool mark_arc(Reader *reader, bool is_middle)
{
    Survey *survey = reader->survey;
    while ((is_middle || survey->arcs.count > 0) && survey->arcs.count < survey->count)
        if (!LIST_PUSH(reader->store.pool, survey->arcs, 0))
            return FAIL_MEMORY(reader->table->context);
    if (is_middle)
        survey->arcs.items[survey->count - 1] = 1;
    return true;
}

static bool add_vertices(Reader *reader, OGRGeometryH geometry)
{
    bool is_line = OGR_G_GetDimension(geometry) == 1;
    reader->line.count = 0;
    if (!read_line_vertices(reader->table, geometry, &reader->line))
        return FAIL_MEMORY(reader->table->context);
    reader->piece += is_line;
    for (size_t i = 0; i < reader->line.count; i++) {
        LineVertex vertex = reader->line.items[i];
        if (!isfinite(vertex.at.east + vertex.at.north))
            return FAIL_AT_ROW(reader->table,
                               "a coordinate is not a number; correct it or delete the feature");
        TRY(add_record(reader, vertex.at, vertex.height, is_line ? reader->piece : 0) &&
            mark_arc(reader, vertex.is_middle));
        reader->vertices += vertex.is_middle ? ARC_POSITIONS : is_line;
        reader->lone_points += !is_line;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections. */
static bool add_geometry(Reader *reader, OGRGeometryH geometry)
{
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbPoint || OGR_GT_IsCurve(type))
        return add_vertices(reader, geometry);
    if (OGR_GT_IsSurface(type))
        return reader->table->is_drawing ||
               FAIL_AT_ROW(reader->table,
                           "it is a polygon, but a survey is points or lines; give another layer");
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
        TRY(add_geometry(reader, OGR_G_GetGeometryRef(geometry, i)));
    return true;
}

static bool take_geometry(void *reader, void *geometry)
{
    return add_geometry(reader, geometry);
}

/* Where points and lines are mixed, the kind with fewer positions is taken for annotation. */
static void drop_minority(Reader *reader)
{
    Survey *survey = reader->survey;
    bool keep_lines = reader->vertices >= reader->lone_points;
    size_t kept = 0;
    for (size_t i = 0; i < survey->count; i++)
        if ((i < survey->pieces.count && survey->pieces.items[i]) == keep_lines)
            reader->rows->points.items[kept++] = reader->rows->points.items[i];
    reader->rows->points.count = kept;
    survey->pieces.count *= keep_lines;
    survey->arcs.count *= keep_lines;
    warn(reader->table->context,
         "%s holds both points and lines; read the %s only. Pick others with --where", survey->path,
         keep_lines ? "lines" : "points");
}

bool read_survey_rows(Table *table, const Columns *columns, int group_column, Survey *survey,
                      SurveyRows *rows)
{
    Context *context = table->context;
    Reader reader = {table, columns, group_column, survey, rows, .store = {.pool = &context->pool}};
    int label = table->is_drawing ? table_find(table, "text") : NO_COLUMN;
    Blocks blocks = {table, survey->path, take_geometry, .data = &reader};
    expect_arcs(table);
    while (table_next(table)) {
        if (*table_text(table, label))
            continue;
        if (columns->pair.first != NO_COLUMN)
            TRY(add_from_columns(&reader));
        else if (is_block_insert(table))
            TRY(take_block_insert(&blocks));
        else
            TRY(table->geometry && !OGR_G_IsEmpty(table->geometry)
                    ? add_geometry(&reader, table->geometry)
                    : add_unplaced(&reader));
    }
    TRY(context->status == TA_OK);
    note_symbols(&blocks);
    if (reader.skipped)
        warn(context, "%s: skipped %zu %s%s without coordinates, the first being %s %zu",
             survey->path, reader.skipped, table->row_word, plural(reader.skipped), table->row_word,
             reader.first_skipped);
    TRY(mark_arc(&reader, false));
    if (reader.vertices && reader.lone_points)
        drop_minority(&reader);
    survey->drawn_crs = table->crs;
    return true;
}

/* A list may stop short of the last record, or be empty. */
static bool copy_attribute(Pool *pool, Survey *survey, Role role, uint32_t record)
{
    const char *text = role < TEXT_ROLES ? survey_text(survey, role, record) : NULL;
    double number = survey_number(survey, role, record);
    while (text && survey->texts[role].count < survey->count)
        TRY(LIST_PUSH(pool, survey->texts[role], ""));
    while (!isnan(number) && survey->numbers[role].count < survey->count)
        TRY(LIST_PUSH(pool, survey->numbers[role], NAN));
    return (!text || LIST_PUSH(pool, survey->texts[role], text)) &&
           (!survey->numbers[role].count || LIST_PUSH(pool, survey->numbers[role], number));
}

bool copy_record(Pool *pool, Survey *survey, uint32_t record)
{
    uint32_t row = survey->rows.items[record], piece = survey->pieces.items[record];
    uint32_t arc = survey->arcs.count ? survey->arcs.items[record] : 0;
    for (Role role = 0; role < ATTRIBUTE_ROLES; role++)
        TRY(copy_attribute(pool, survey, role, record));
    while (survey->pieces.count < survey->count)
        TRY(LIST_PUSH(pool, survey->pieces, 0));
    while (survey->arcs.count > 0 && survey->arcs.count < survey->count)
        TRY(LIST_PUSH(pool, survey->arcs, 0));
    survey->count++;
    return LIST_PUSH(pool, survey->rows, row) && LIST_PUSH(pool, survey->pieces, piece) &&
           (!survey->arcs.count || LIST_PUSH(pool, survey->arcs, arc));
}

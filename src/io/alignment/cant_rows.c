#include "io/alignment/cant_rows.h"

#include "io/alignment/cant_columns.h"
#include "io/alignment/cant_source.h"
#include "io/table/open_table.h"

#include <stdlib.h>
#include <string.h>

enum { STATION, KILOMETRAGE, CANT, SHAPE, TRACK, GAUGE, ROTATION, CHECKSUM, COLUMN_COUNT };

static const ColumnSpec SPECS[COLUMN_COUNT] = {
    [STATION] = {"station", KEYS_STATION, .measure = MEASURE_STATION},
    [KILOMETRAGE] = {"kilometrage", KEYS_KILOMETRAGE, .measure = MEASURE_STATION},
    [CANT] = {"cant", KEYS_CANT, .measure = MEASURE_CANT},
    [SHAPE] = {"shape", KEYS_SHAPE, .resembles = "ramp,transition,type"},
    [TRACK] = {"track", .keys = KEYS_TRACK},
    [GAUGE] = {"gauge", "gauge,szerokosctoru,spurweite", MEASURE_LENGTH, .resembles = "gauge,gage"},
    [ROTATION] = {"rotation", "rotation,rotationpoint,osobrotu", .resembles = "rotation,pivot"},
    [CHECKSUM] = {"checksum", .keys = "checksum"}};

static const TableSpec SPEC = {.columns = SPECS, .count = COLUMN_COUNT};

typedef struct {
    const char *track, *checksum;
    size_t row, order;
    CantPoint point;
    TrackForm form;
} CantRow;

typedef struct {
    Table table;
    Column columns[COLUMN_COUNT];
    TextStore texts;
    LIST(CantRow) rows;
} CantReader;

static bool is_by_kilometrage(const CantReader *reader)
{
    return !is_present(reader->columns[STATION]);
}

static bool read_station(const CantReader *reader, double *station)
{
    TRY(cell_station(reader->columns[is_by_kilometrage(reader) ? KILOMETRAGE : STATION], station));
    return fabs(*station) <= MAX_STATION ||
           FAIL_AT_ROW(&reader->table, "it needs a station, in metres as in the elements");
}

static bool read_shape(const CantReader *reader, RampShape *shape)
{
    const char *word = cell_text(reader->columns[SHAPE]);
    int index = word_in("clothoid,cubic,klotoida,liniowa,prostoliniowa", word)
                    ? RAMP_LINEAR
                    : name_index(RAMP_NAMES, word);
    *shape = index < 0 ? RAMP_UNSTATED : (RampShape)index;
    return index >= 0 || !*word ||
           FAIL_AT_ROW(&reader->table, "the shape \"%.40s\" is unknown; write one of: %s", word,
                       join_names(reader->table.pool, RAMP_NAMES));
}

static bool read_form(const CantReader *reader, TrackForm *form)
{
    const Table *table = &reader->table;
    const char *word = cell_text(reader->columns[ROTATION]);
    int index = same_name(word, "center") ? ROTATION_CENTRE : name_index(ROTATION_NAMES, word);
    if (index < 0)
        return FAIL_AT_ROW(table, "the rotation \"%.40s\" is unknown; write one of: %s", word,
                           join_names(table->pool, ROTATION_NAMES + 1));
    form->rotation = (RotationPoint)index;
    TRY(cell_reading(reader->columns[GAUGE], &form->gauge));
    form->gauge = isnan(form->gauge) ? 0 : form->gauge;
    return form->gauge == 0 || (form->gauge >= NARROWEST_GAUGE && form->gauge <= WIDEST_GAUGE) ||
           FAIL_AT_ROW(table, "a gauge of %g m is impossible; give it in metres, such as 1.435",
                       form->gauge);
}

/* A typed row without a track belongs to that of the row above. */
static bool read_row(CantReader *reader)
{
    Table *table = &reader->table;
    size_t count = reader->rows.count;
    CantRow row = {.row = table->row, .order = count};
    row.track = text_keep(&reader->texts, cell_text(reader->columns[TRACK]));
    row.checksum = text_keep(&reader->texts, cell_text(reader->columns[CHECKSUM]));
    if (!*row.track && !*row.checksum && count > 0)
        row.track = reader->rows.items[count - 1].track;
    TRY(read_station(reader, &row.point.station) &&
        read_cant_cell(reader->columns[CANT], &row.point.cant) &&
        read_shape(reader, &row.point.shape) && read_form(reader, &row.form));
    /* Each element may begin with a step. */
    if (count == 2 * (size_t)MAX_ELEMENTS)
        return FAIL(table->context, "it has over the limit of %zu rows; split it", count);
    return LIST_PUSH(table->pool, reader->rows, row) || FAIL_MEMORY(table->context);
}

static int by_place(const void *a, const void *b)
{
    const CantRow *x = a;
    const CantRow *y = b;
    int order = strcmp(x->track, y->track);
    if (order)
        return order;
    if (x->point.station != y->point.station)
        return x->point.station < y->point.station ? -1 : 1;
    return (x->order > y->order) - (x->order < y->order);
}

/* Where an empty cant has become 0: we write no shape before a point that has none, nor on it. */
static void restore_nulls(CantRow *rows, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*rows[i].checksum && rows[i].point.cant == 0 && rows[i].point.shape == RAMP_UNSTATED &&
            (i == 0 || rows[i - 1].point.shape == RAMP_UNSTATED))
            rows[i].point.cant = NAN;
}

static bool make_line(Table *table, const CantRow *rows, size_t count, ListedCant *listed)
{
    Context *context = table->context;
    for (size_t i = 0; i < count; i++) {
        table->row = rows[i].row;
        if (i >= 2 && rows[i].point.station - rows[i - 2].point.station <= SAME_PLACE)
            return FAIL_AT_ROW(table,
                               "it is the third at station %s, where a step takes two; "
                               "delete one",
                               short_number(rows[i].point.station, 3).text);
        if (!try_merge_forms(&listed->line.form, rows[i].form))
            return FAIL_AT_ROW(table, "its gauge or rotation differs from that of an earlier "
                                      "station; give a track one of each");
        if (!listed->checksum && *rows[i].checksum)
            listed->checksum = rows[i].checksum;
        if (!cant_line_add(&context->pool, &listed->line, rows[i].point))
            return FAIL_MEMORY(context);
    }
    return count > 1 || FAIL_AT_ROW(table, "it is the only one of its track; give the cant at both "
                                           "ends of each ramp");
}

/* The count of the alignments if there is none. Rows without a name belong to an only track. */
static size_t track_named(const Alignments *alignments, const char *name)
{
    if (!*name && alignments->count == 1)
        return 0;
    size_t i = 0;
    while (i < alignments->count &&
           strcmp(alignments->items[i].name ? alignments->items[i].name : "", name) != 0)
        i++;
    return i;
}

const char *cant_source_name(Pool *pool, Source source)
{
    return source.layer ? format_new(pool, "the layer %s", source.layer) : source.path;
}

/* Turns the kilometrages that a track's rows give into stations, and sorts them again. */
static bool find_stations(Table *table, const Alignment *alignment, CantRow *rows, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double chainage = rows[i].point.station;
        table->row = rows[i].row;
        rows[i].point.station =
            station_of_chainage(&alignment->kilometrage, chainage, alignment_start(alignment),
                                alignment_end(alignment));
        if (isnan(rows[i].point.station))
            return FAIL_AT_ROW(table,
                               "the track's equations skip or repeat km %s; give a column station",
                               chainage_text(chainage).text);
    }
    qsort(rows, count, sizeof *rows, by_place);
    return true;
}

static bool share_out(CantReader *reader, Source source, const AlignmentFile *file,
                      ListedCant *listed)
{
    Table *table = &reader->table;
    CantRow *rows = reader->rows.items;
    size_t count = reader->rows.count;
    Text strays = {.pool = table->pool};
    for (size_t i = 0; i < count && file->alignments.count == 1; i++)
        if (!*rows[i].track && file->alignments.items->name)
            rows[i].track = file->alignments.items->name;
    if (count)
        qsort(rows, count, sizeof *rows, by_place);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && strcmp(rows[end].track, rows[first].track) == 0)
            end++;
        size_t track = track_named(&file->alignments, rows[first].track);
        table->row = rows[first].row;
        if (track == file->alignments.count && !*rows[first].track)
            return FAIL_AT_ROW(table, "it names no track; in a column track, give one of: %s",
                               track_names(table->pool, &file->alignments));
        if (track == file->alignments.count) {
            text_add_item(&strays, rows[first].track);
            continue;
        }
        TRY(!is_by_kilometrage(reader) ||
            find_stations(table, &file->alignments.items[track], rows + first, end - first));
        if (has_no_nulls(source.path))
            restore_nulls(rows + first, end - first);
        TRY(make_line(table, rows + first, end - first, &listed[track]));
    }
    if (strays.length)
        warn(table->context,
             "%s: %s has rows of tracks that the elements lack, which are not used: %.200s",
             file->path, cant_source_name(table->pool, source), strays.data);
    return true;
}

static bool read_rows(CantReader *reader, Source source, const AlignmentFile *file,
                      ListedCant *listed)
{
    Table *table = &reader->table;
    /* Another alignment may happen to have such a name. */
    if (table_find(table, "type,typ") != NO_COLUMN && table_find(table, KEYS_LENGTH) != NO_COLUMN)
        return true;
    if (table_find(table, KEYS_STATION "," KEYS_KILOMETRAGE) == NO_COLUMN ||
        table_find(table, KEYS_CANT) == NO_COLUMN) {
        warn(table->context,
             "%s: %s is not used, since a cant table has the columns station and cant, and its "
             "own are: %s",
             file->path, cant_source_name(table->pool, source), table_headings(table));
        return true;
    }
    TRY(bind_columns(table, &SPEC, reader->columns) &&
        report_unused_columns(cant_source_name(table->pool, source), &SPEC, reader->columns));
    while (table_next(table))
        TRY(read_row(reader));
    if (table->context->status == TA_OK && reader->rows.count == 0)
        warn(table->context, "%s: %s has no rows", file->path,
             cant_source_name(table->pool, source));
    return table->context->status == TA_OK && share_out(reader, source, file, listed);
}

bool read_cant_rows(Context *context, Pool *scratch, Source source, const AlignmentFile *file,
                    ListedCant *listed)
{
    CantReader reader = {.texts = {.pool = scratch}};
    TableRequest request = {.headings = spec_headings(scratch, &SPEC), .layers = "cant"};
    return (table_open(context, scratch, source, &request, &reader.table) &&
            read_rows(&reader, source, file, listed)) ||
           FAIL_WITHIN(context, "%s", cant_source_name(scratch, source));
}

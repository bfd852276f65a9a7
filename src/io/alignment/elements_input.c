/* Alignments from the rows of an elements table. */
#include "io/alignment/elements_input.h"

#include "io/alignment/table_cant.h"
#include "io/alignment/table_edits.h"
#include "io/alignment/table_stations.h"

#include <stdlib.h>
#include <string.h>

#define KILOMETRAGE_SLACK 0.011 /* m; it is written to a centimetre */
#define STATION_SLACK 0.002     /* m, for stations that were typed to the millimetre */

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int by_track(const void *a, const void *b)
{
    const TableRow *x = a, *y = b;
    int order = strcmp(x->track, y->track);
    return order ? order : compare_sizes(x->order, y->order);
}

static int by_sequence(const void *a, const void *b)
{
    const TableRow *x = a, *y = b;
    int order = compare_sizes(x->track_order, y->track_order);
    order = order ? order : (x->seq > y->seq) - (x->seq < y->seq);
    return order ? order : compare_sizes(x->order, y->order);
}

/* A spreadsheet may have been sorted, so seq counts; a row without one stays after the row above.
 */
static void sort_rows(TableRow *rows, size_t count)
{
    for (size_t i = 1; i < count; i++)
        rows[i].track = !*rows[i].track && isnan(rows[i].element.start.east) ? rows[i - 1].track
                                                                             : rows[i].track;
    qsort(rows, count, sizeof *rows, by_track);
    for (size_t i = 0; i < count; i++) {
        bool continues = i > 0 && strcmp(rows[i].track, rows[i - 1].track) == 0;
        rows[i].track_order = continues ? rows[i - 1].track_order : rows[i].order;
        if (isnan(rows[i].seq))
            rows[i].seq = continues ? rows[i - 1].seq : -INFINITY;
    }
    qsort(rows, count, sizeof *rows, by_sequence);
}

static bool place_element(const Table *table, const char *track, Element *element,
                          const Element *previous, bool *restationed)
{
    Element given = *element;
    if (!previous && isnan(given.start.east + given.heading))
        return FAIL_AT_ROW(
            table, "the first element of a track needs easting, northing and azimuth%s",
            *track ? format_new(table->pool, ", and it is the first of \"%.60s\"", track) : "");
    if (previous)
        element_follow(element, previous);
    element->station = previous || !isnan(given.station) ? element->station : 0;
    *restationed |= fabs(element->station - given.station) > STATION_SLACK;
    element->start = isnan(given.start.east) ? element->start : given.start;
    element->heading = isnan(given.heading) ? element->heading : given.heading;
    const char *fault = element_fault(element);
    return !fault || FAIL_AT_ROW(table, "the element cannot be computed: %s", fault);
}

/* The column is derived, so a value that was typed over it must not be lost in silence. */
static void check_kilometrage(Context *context, const char *path, const TableRow *rows,
                              const Alignment *alignment)
{
    for (size_t i = 0; i < alignment->count; i++) {
        double station = alignment->elements[i].station;
        if (fabs(rows[i].chainage - chainage_at(&alignment->kilometrage, station)) >
            KILOMETRAGE_SLACK) {
            warn(context,
                 "%s: element %zu has the kilometrage %s, but its station gives %s, which is used; "
                 "for a jump, put %s=%s in the column equations",
                 path, i + 1, chainage_text(rows[i].chainage).text,
                 kilometrage_on(alignment, station).text, short_number(station, 3).text,
                 chainage_text(rows[i].chainage).text);
            return;
        }
    }
}

/* What the stated stations gain on the counted ones at each joint. */
static void keep_station_gaps(const TableRow *rows, Alignment *alignment)
{
    double last_drift = 0;
    for (size_t i = 1; i < alignment->count; i++) {
        double drift = rows[i].element.station - alignment->elements[i].station;
        if (isnan(drift))
            continue;
        alignment->elements[i].station_gap = drift - last_drift;
        last_drift = drift;
    }
}

static void tell_of_new_stations(Context *context, const AlignmentFile *file,
                                 const Alignment *alignment)
{
    const char *title = track_title(&context->pool, file, alignment);
    if (!file->is_to_rechain)
        warn(context,
             "%s: the stations do not add up from the lengths, so they are counted again from the "
             "first",
             title);
    const Kilometrage *marks = &alignment->kilometrage;
    if (equations_up_to(marks, alignment_start(alignment)) < marks->equations.count)
        warn(context,
             "%s: the elements have new stations, but the equations keep theirs; check them",
             title);
}

static bool add_alignment(Table *table, const TableRow *rows, size_t count, AlignmentFile *file)
{
    Context *context = table->context;
    Alignment alignment = {*rows->track ? rows->track : NULL,
                           POOL_NEW(&context->pool, Element, count), .count = count};
    if (!alignment.elements)
        return FAIL_MEMORY(context);
    bool restationed = false, are_cut = false;
    for (size_t i = 0; i < count; i++) {
        table->row = rows[i].row;
        alignment.elements[i] = rows[i].element;
        if (i == 0 && isnan(rows->element.station) && !*rows->equations)
            alignment.elements->station = rows->chainage;
        TRY(place_element(table, rows->track, &alignment.elements[i],
                          i ? &alignment.elements[i - 1] : NULL, &restationed));
        are_cut |= rows[i].are_equations_cut;
        TRY(are_cut || read_equations(table, rows[i].equations, &alignment.kilometrage));
    }
    TRY(!are_cut || read_equations_layer(context, file->path, &alignment));
    if (alignment.kilometrage.equations.count > 0 && file->unit != 0 && file->unit != 1)
        warn(context,
             "%s: the coordinates are not in metres, but the equations are read in metres; check "
             "that they are written so",
             track_title(table->pool, file, &alignment));
    keep_station_gaps(rows, &alignment);
    if (restationed)
        tell_of_new_stations(context, file, &alignment);
    else
        check_kilometrage(context, file->path, rows, &alignment);
    TRY(take_evidence(context, track_title(table->pool, file, &alignment), rows, &alignment));
    return LIST_PUSH(&context->pool, file->alignments, alignment) || FAIL_MEMORY(context);
}

/* A slip in one cell of the column track would cut the line in two. */
static void warn_of_renamed_track(const Table *table, const char *path, TableRows rows)
{
    for (size_t i = 1; i < rows.count; i++) {
        const TableRow *row = &rows.items[i], *before = row - 1;
        double end = before->element.station + before->element.length;
        if (row->seq == before->seq + 1 && fabs(row->element.station - end) <= STATION_SLACK &&
            !isnan(row->element.start.east) && strcmp(row->track, before->track) != 0) {
            warn(table->context,
                 "%s: %s %zu goes on from the one before, but is of the track \"%.60s\", not "
                 "\"%.60s\", so it is read as another line",
                 path, table->row_word, row->row, row->track, before->track);
            return;
        }
    }
}

bool read_element_table(Context *context, Pool *scratch, Source source, AlignmentFile *file)
{
    Table table;
    TableRows all = {0};
    DrawingJudge judge = {.stated_crs = file->stated_crs};
    TRY(read_table_rows(context, scratch, source, &judge, &table, &all));
    file->crs = table.crs;
    file->unit = judge.unit;
    TableRow *rows = all.items;
    if (!rows)
        return true;
    warn_of_renamed_track(&table, file->path, all);
    sort_rows(rows, all.count);
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        while (end < all.count && rows[end].track_order == rows[first].track_order)
            end++;
        TRY(add_alignment(&table, rows + first, end - first, file));
    }
    TRY(judge_drawings(context, &judge, rows, file));
    CantCells *cells = POOL_NEW(scratch, CantCells, all.count);
    if (!cells)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < all.count; i++) {
        cells[i] = rows[i].cant;
        cells[i].had_layer = rows[i].history.has_cant_layer;
    }
    return read_table_cant(&table, source, cells, file);
}

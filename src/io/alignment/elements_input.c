/* The elements table, as we write it or as a person types it. */
#include "io/alignment/elements_input.h"
#include "base/number.h"
#include "geometry/form.h"
#include "io/alignment/table_cant.h"
#include "io/alignment/table_stations.h"
#include "io/table/headings.h"
#include "io/table/open_table.h"
#include "io/table/table.h"

#include <stdlib.h>
#include <string.h>

#define KILOMETRAGE_SLACK 0.011 /* m; it is written to a centimetre */
#define STATION_SLACK 0.002     /* m, for stations that were typed to the millimetre */

enum {
    TRACK,
    SEQ,
    TYPE,
    SHAPE,
    PARAMETERS,
    EQUATIONS,
    STATION,
    LENGTH,
    EASTING,
    NORTHING,
    AZIMUTH,
    RADIUS_START,
    RADIUS_END,
    RADIUS,
    CANT_START,
    CANT_END,
    CANT,
    STATION_ERROR,
    LENGTH_ERROR,
    RADIUS_ERROR,
    POINTS,
    RMS,
    COVERAGE,
    DOUBT,
    KILOMETRAGE,
    COLUMN_COUNT
};

/* A shapefile cuts names to ten letters. */
static const char *const KEYS[COLUMN_COUNT] = {"track,tor",
                                               "seq,lp",
                                               "type,typ,rodzaj,element",
                                               "shape,ksztalt",
                                               "parameters",
                                               "equations",
                                               "station,kilometraz,pikietaz",
                                               "length,dlugosc",
                                               "easting,wschod",
                                               "northing,polnoc",
                                               "azimuth,azymut",
                                               "radiusstart,radiussta,promienpoczatkowy",
                                               "radiusend,promienkoncowy",
                                               "radius,promien",
                                               "cantstart,przechylkapoczatkowa",
                                               "cantend,przechylkakoncowa",
                                               "cant,przechylka",
                                               "stationse",
                                               "lengthse",
                                               "radiusse",
                                               "points",
                                               "rms",
                                               "coverage",
                                               "doubt",
                                               "kilometrage,kilometrag,chainage,km"};

typedef struct {
    const char *track, *equations;
    double seq;
    size_t row, order, track_order;
    Element element; /* NaN for what follows from the row before */
    CantCells cant;
    Evidence evidence; /* its coverage is NaN if the row has none */
    double chainage;   /* as the column kilometrage has it, or NaN */
} Row;

typedef struct {
    Table table;
    int columns[COLUMN_COUNT];
    LIST(Row) rows;
} Reader;

static const char *text_of(const Reader *reader, int column)
{
    return table_text(&reader->table, reader->columns[column]);
}

static bool read_number(const Reader *reader, int column, double *value)
{
    return table_typed_number(&reader->table, reader->columns[column], value);
}

static bool read_curvature(const Reader *reader, int column, double *curvature)
{
    double radius = NAN;
    const char *text = text_of(reader, column);
    if (!word_in("inf,infinity,\xE2\x88\x9E", text + (*text == '-' || *text == '+')))
        TRY(read_number(reader, column, &radius));
    *curvature = isfinite(radius) && radius != 0 ? 1 / radius : 0;
    return true;
}

static bool read_type(const Reader *reader, ElementType *type, Element *element)
{
    static const char *const TYPE_KEYS[] = {
        "straight,line,tangent,prosta", "arc,curve,circulararc,luk,lukkolowy",
        "transition,spiral,krzywaprzejsciowa,przejsciowa,kp,klotoida"};
    const char *word = text_of(reader, TYPE), *shape = text_of(reader, SHAPE);
    int named = name_index(SHAPE_NAMES, word);
    for (*type = ELEMENT_STRAIGHT;
         named < 0 && heading_rank(TYPE_KEYS[*type], heading_of_text(word).key) < 0; ++*type)
        if (*type == ELEMENT_TRANSITION)
            return FAIL_AT_ROW(&reader->table,
                               "the type \"%.40s\" is unknown; write straight, arc or transition",
                               word);
    *type = named >= 0 ? ELEMENT_TRANSITION : *type;
    if (named < 0 && *type == ELEMENT_TRANSITION)
        named = !*shape || same_name(shape, "klotoida") ? SHAPE_CLOTHOID
                                                        : name_index(SHAPE_NAMES, shape);
    if (named < 0 && *type == ELEMENT_TRANSITION)
        return FAIL_AT_ROW(&reader->table, "the shape \"%.40s\" is unknown; write one of: %s",
                           shape, join_names(reader->table.pool, SHAPE_NAMES));
    element->shape = named < 0 ? SHAPE_CLOTHOID : (Shape)named;
    return true;
}

static bool read_radii(const Reader *reader, ElementType type, Element *element)
{
    double *curvature = element->curvature, single = 0;
    TRY(read_curvature(reader, RADIUS_START, &curvature[0]) &&
        read_curvature(reader, RADIUS_END, &curvature[1]) &&
        read_curvature(reader, RADIUS, &single));
    if (type == ELEMENT_ARC && (curvature[0] == 0 || curvature[1] == 0))
        curvature[0] = curvature[1] = curvature[0] != 0   ? curvature[0]
                                      : curvature[1] != 0 ? curvature[1]
                                                          : single;
    if (element_type(element) == type)
        return true;
    static const char *const CURES[] = {
        "a straight has no radius; empty its radii, or change its type",
        "an arc needs one radius, the same in radius_start and radius_end; negative turns right",
        "a transition needs different radius_start and radius_end; leave a straight's end empty"};
    return FAIL_AT_ROW(&reader->table, "%s", CURES[type]);
}

static bool read_place(const Reader *reader, Element *element)
{
    const Table *table = &reader->table;
    double azimuth = NAN;
    TRY(read_number(reader, EASTING, &element->start.east) &&
        read_number(reader, NORTHING, &element->start.north));
    TRY(table_number(table, reader->columns[AZIMUTH], &azimuth));
    if (!isnan(azimuth) &&
        word_in("gon,grad,g", heading_of_text(table->names.items[reader->columns[AZIMUTH]]).unit))
        azimuth *= 0.9;
    element->heading = heading_of(azimuth);
    if (isnan(element->start.east) != isnan(element->start.north))
        return FAIL_AT_ROW(table, "it has only one of easting and northing; give both, or neither "
                                  "to follow the row before");
    return (!table->feature && strchr(text_of(reader, STATION), '+') &&
            parse_station(text_of(reader, STATION), &element->station)) ||
           table_number(table, reader->columns[STATION], &element->station);
}

static bool read_cant(const Reader *reader, CantCells *cells)
{
    return read_cant_cell(&reader->table, reader->columns[CANT_START], &cells->at[0]) &&
           read_cant_cell(&reader->table, reader->columns[CANT_END], &cells->at[1]) &&
           read_cant_cell(&reader->table, reader->columns[CANT], &cells->single);
}

/* What a fit wrote. It is only carried through, so a cell that is no number counts as empty. */
static Evidence read_evidence(const Reader *reader)
{
    double values[COLUMN_COUNT];
    for (int column = STATION_ERROR; column <= COVERAGE; column++)
        if (!parse_number(text_of(reader, column), &values[column]))
            values[column] = NAN;
    Evidence evidence = {.station_error = values[STATION_ERROR],
                         .length_error = values[LENGTH_ERROR],
                         .radius_error = {values[RADIUS_ERROR], values[RADIUS_ERROR]},
                         .points = (size_t)fmin(fmax(values[POINTS], 0), 1e9),
                         .coverage = values[COVERAGE],
                         .rms = values[RMS]};
    for (size_t i = 0; DOUBT_NAMES[i]; i++)
        if (word_in(text_of(reader, DOUBT), DOUBT_NAMES[i]))
            evidence.doubts |= 1U << i;
    return evidence;
}

/* Under this heading a plain number could be metres or kilometres, so only a station beside it
 * excuses one. */
static bool read_chainage(const Reader *reader, double *chainage)
{
    const char *text = text_of(reader, KILOMETRAGE);
    if (strchr(text, '+') && parse_station(text, chainage))
        return true;
    *chainage = NAN;
    return !*text || *text_of(reader, STATION) ||
           FAIL_AT_ROW(&reader->table,
                       "the kilometrage \"%.40s\" is not like 12+345.67; write it so, or give "
                       "metres in a column station",
                       text);
}

static bool read_row(Reader *reader)
{
    Table *table = &reader->table;
    Row row = {.track = format_new(&table->context->pool, "%s", text_of(reader, TRACK)),
               .equations = format_new(table->pool, "%s", text_of(reader, EQUATIONS)),
               .row = table->row,
               .order = reader->rows.count,
               .element = element_make(0, 0, 0, SHAPE_CLOTHOID),
               .evidence = read_evidence(reader)};
    ElementType type = ELEMENT_STRAIGHT;
    TRY(read_chainage(reader, &row.chainage));
    TRY(read_type(reader, &type, &row.element) && read_radii(reader, type, &row.element));
    TRY(table_number(table, reader->columns[SEQ], &row.seq) &&
        read_number(reader, LENGTH, &row.element.length));
    TRY(read_place(reader, &row.element) && read_cant(reader, &row.cant));
    const char *fault = set_form(&row.element, text_of(reader, PARAMETERS));
    if (fault)
        return FAIL_AT_ROW(table, "the column parameters is wrong: %s", fault);
    if (reader->rows.count == MAX_ELEMENTS)
        return FAIL(table->context, "it has over the limit of %d elements; split it", MAX_ELEMENTS);
    return LIST_PUSH(table->pool, reader->rows, row) || FAIL_MEMORY(table->context);
}

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int by_track(const void *a, const void *b)
{
    const Row *x = a, *y = b;
    int order = strcmp(x->track, y->track);
    return order ? order : compare_sizes(x->order, y->order);
}

static int by_sequence(const void *a, const void *b)
{
    const Row *x = a, *y = b;
    int order = compare_sizes(x->track_order, y->track_order);
    order = order ? order : (x->seq > y->seq) - (x->seq < y->seq);
    return order ? order : compare_sizes(x->order, y->order);
}

/* A spreadsheet may have been sorted, so seq counts; a row without one stays after the row above.
 */
static void sort_rows(Row *rows, size_t count)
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

static bool place_element(const Table *table, Element *element, const Element *previous,
                          bool *restationed)
{
    Element given = *element;
    if (!previous && isnan(given.start.east + given.heading))
        return FAIL_AT_ROW(table,
                           "the first element of a track needs easting, northing and azimuth");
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
static void check_kilometrage(Context *context, const char *path, const Row *rows,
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

static bool add_alignment(Table *table, const Row *rows, size_t count, AlignmentFile *file)
{
    Context *context = table->context;
    Alignment alignment = {*rows->track ? rows->track : NULL,
                           POOL_NEW(&context->pool, Element, count), .count = count};
    Evidence *evidence = POOL_NEW(&context->pool, Evidence, count);
    if (!alignment.elements || !evidence)
        return FAIL_MEMORY(context);
    double last_drift = 0; /* of the stated stations from the counted ones */
    bool restationed = false, is_fitted = true, are_cut = false;
    for (size_t i = 0; i < count; i++) {
        table->row = rows[i].row;
        alignment.elements[i] = rows[i].element;
        if (i == 0 && isnan(rows->element.station) && !*rows->equations)
            alignment.elements->station = rows->chainage;
        evidence[i] = rows[i].evidence;
        is_fitted &= !isnan(evidence[i].coverage);
        TRY(place_element(table, &alignment.elements[i], i ? &alignment.elements[i - 1] : NULL,
                          &restationed));
        if (i > 0 && !isnan(rows[i].element.station)) {
            double drift = rows[i].element.station - alignment.elements[i].station;
            alignment.elements[i].station_gap = drift - last_drift;
            last_drift = drift;
        }
        are_cut |= equations_are_cut(rows[i].equations);
        TRY(are_cut || read_equations(table, rows[i].equations, &alignment.kilometrage));
    }
    TRY(!are_cut || read_equations_layer(context, file->path, &alignment));
    if (!restationed)
        check_kilometrage(context, file->path, rows, &alignment);
    alignment.evidence = is_fitted ? evidence : NULL;
    if (restationed)
        warn(context,
             "%s: the stations do not add up from the lengths, so they are counted again from the "
             "first",
             file->path);
    return LIST_PUSH(&context->pool, file->alignments, alignment) || FAIL_MEMORY(context);
}

bool read_element_table(Context *context, Pool *scratch, Source source, AlignmentFile *file)
{
    Reader reader = {0};
    Table *table = &reader.table;

    TRY(table_open(context, scratch, source,
                   &(TableRequest){join_keys(scratch, KEYS, COLUMN_COUNT), "elements", NULL, 1},
                   table));
    for (int i = 0; i < COLUMN_COUNT; i++)
        reader.columns[i] = table_find(table, KEYS[i]);
    if (reader.columns[TYPE] == NO_COLUMN || reader.columns[LENGTH] == NO_COLUMN)
        return FAIL(context,
                    "it is not an alignment: an elements table has the columns type and length, "
                    "and these are: %s. To make one from a survey, use fit",
                    table_headings(table));
    while (table_next(table))
        TRY(read_row(&reader));
    TRY(context->status == TA_OK);
    file->crs = table->crs;
    Row *rows = reader.rows.items;
    if (rows)
        sort_rows(rows, reader.rows.count);
    for (size_t first = 0, end = 0; first < reader.rows.count; first = end) {
        while (end < reader.rows.count && rows[end].track_order == rows[first].track_order)
            end++;
        TRY(add_alignment(table, rows + first, end - first, file));
    }
    CantCells *cells = POOL_NEW(scratch, CantCells, reader.rows.count + 1);
    if (!cells)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < reader.rows.count; i++)
        cells[i] = rows[i].cant;
    return read_table_cant(table, source, cells, file);
}

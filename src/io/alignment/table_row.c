#include "io/alignment/table_row.h"

#include "geometry/form.h"
#include "io/alignment/table_stations.h"
#include "io/crs/alignment_crs.h"
#include "io/table/open_table.h"

#include <string.h>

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
    HAND,
    CHECKSUM,
    COLUMN_COUNT
};

/* A shapefile cuts names to ten letters. */
static const ColumnSpec SPECS[COLUMN_COUNT] = {
    [TRACK] = {"track", .keys = KEYS_TRACK},
    [SEQ] = {"seq", .keys = "seq,lp"},
    [TYPE] = {"type", .keys = "type,typ,rodzaj,element"},
    [SHAPE] = {"shape", KEYS_SHAPE, .resembles = "spiral,transition"},
    [PARAMETERS] = {"parameters", .keys = "parameters"},
    [EQUATIONS] = {"equations", .keys = "equations"},
    [STATION] = {"station", KEYS_STATION ",stationstart,startstation", .measure = MEASURE_STATION},
    [LENGTH] = {"length", KEYS_LENGTH, .measure = MEASURE_LENGTH},
    [EASTING] = {"easting", KEYS_EASTING, .measure = MEASURE_LENGTH},
    [NORTHING] = {"northing", KEYS_NORTHING, .measure = MEASURE_LENGTH},
    [AZIMUTH] = {"azimuth", KEYS_AZIMUTH, MEASURE_ANGLE, .resembles = "bearing,heading"},
    [RADIUS_START] = {"radius_start", "radiusstart,radiussta,startradius,promienpoczatkowy",
                      MEASURE_LENGTH, .resembles = "radiusin,radiusbeg,radiusfrom,radius1"},
    [RADIUS_END] = {"radius_end", "radiusend,endradius,promienkoncowy", MEASURE_LENGTH,
                    .resembles = "radiusout,radiusto,radius2"},
    [RADIUS] = {"radius", KEYS_RADIUS, .measure = MEASURE_LENGTH},
    [CANT_START] = {"cant_start", "cantstart,startcant,przechylkapoczatkowa", MEASURE_CANT,
                    .resembles = "cantin,cantbeg,cantfrom,cant1"},
    [CANT_END] = {"cant_end", "cantend,endcant,przechylkakoncowa", MEASURE_CANT,
                  .resembles = "cantout,cantto,cant2"},
    [CANT] = {"cant", KEYS_CANT, .measure = MEASURE_CANT},
    [STATION_ERROR] = {"station_se", "stationse", .measure = MEASURE_LENGTH},
    [LENGTH_ERROR] = {"length_se", "lengthse", .measure = MEASURE_LENGTH},
    [RADIUS_ERROR] = {"radius_se", "radiusse", .measure = MEASURE_LENGTH},
    [POINTS] = {"points", .keys = "points"},
    [RMS] = {"rms", "rms", .measure = MEASURE_LENGTH},
    [COVERAGE] = {"coverage", .keys = "coverage"},
    [DOUBT] = {"doubt", .keys = "doubt"},
    [KILOMETRAGE] = {"kilometrage",
                     KEYS_KILOMETRAGE ",kmod,kmfrom,kmvon,kmstart,kmpocz,kmpoczatkowy",
                     .measure = MEASURE_STATION},
    [HAND] = {"hand", "hand,turn,lr,direction,rot,zwrot,kierunek", .resembles = "side,strona"},
    [CHECKSUM] = {"checksum", .keys = "checksum"}};

static const TableSpec SPEC = {SPECS, COLUMN_COUNT, .harmless = "support"};

typedef struct {
    Table *table;
    const char *path;
    Column columns[COLUMN_COUNT];
    TableRows *rows;
    DrawingJudge *judge;
    size_t turned;       /* rows whose radius took its sign from the column hand */
    size_t handless_row; /* the first with a positive radius and no hand, or 0 */
    bool has_told_of_gons;
} Reader;

static bool read_curvature(const Reader *reader, int column, double *curvature)
{
    double radius = NAN;
    const char *text = cell_text(reader->columns[column]);
    if (!word_in("inf,infinity,\xE2\x88\x9E", text + (*text == '-' || *text == '+')))
        TRY(cell_number(reader->columns[column], &radius));
    *curvature = isfinite(radius) && radius != 0 ? 1 / radius : 0;
    return true;
}

static bool read_type(const Reader *reader, ElementType *type, Element *element)
{
    static const char *const TYPE_KEYS[] = {
        "straight,line,tangent,prosta,gerade",
        "arc,curve,circulararc,luk,lukkolowy,bogen,kreis,kreisbogen",
        "transition,spiral,krzywaprzejsciowa,przejsciowa,kp,klotoida,klothoide,ubergangsbogen"};
    const char *word = cell_text(reader->columns[TYPE]);
    int named = name_index(SHAPE_NAMES, word);
    for (*type = ELEMENT_STRAIGHT;
         named < 0 && heading_rank(TYPE_KEYS[*type], heading_of_text(word).key) < 0; ++*type)
        if (*type == ELEMENT_TRANSITION)
            return FAIL_AT_ROW(reader->table,
                               "the type \"%.40s\" is unknown; write straight, arc or transition",
                               word);
    const char *shape = cell_text(reader->columns[SHAPE]);
    *type = named >= 0 ? ELEMENT_TRANSITION : *type;
    if (named < 0 && *type == ELEMENT_TRANSITION)
        named = !*shape || same_name(shape, "klotoida") ? SHAPE_CLOTHOID
                                                        : name_index(SHAPE_NAMES, shape);
    if (named < 0 && *type == ELEMENT_TRANSITION)
        return FAIL_AT_ROW(reader->table, "the shape \"%.40s\" is unknown; write one of: %s", shape,
                           join_names(reader->table->pool, SHAPE_NAMES));
    element->shape = named < 0 ? SHAPE_CLOTHOID : (Shape)named;
    return true;
}

/* An arc may have its radius in any one of the three columns. */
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
    static const char *const CURES[] = {
        "a straight has no radius; empty its radii, or change its type",
        "an arc needs one radius, the same in radius_start and radius_end; negative turns right",
        "a transition needs different radius_start and radius_end; leave a straight's end empty"};
    if (element_type(element) != type || (type == ELEMENT_STRAIGHT && single != 0))
        return FAIL_AT_ROW(reader->table, "%s", CURES[type]);
    return single == 0 || single == curvature[0] || single == curvature[1] ||
           FAIL_AT_ROW(reader->table,
                       "its radius is neither its radius_start nor its radius_end; empty one");
}

/* Many lists give radii without a sign, and the hand beside them. */
static bool read_hand(Reader *reader, Element *element)
{
    const char *text = cell_text(reader->columns[HAND]);
    double *curvature = element->curvature;
    bool is_unsigned = curvature[0] >= 0 && curvature[1] >= 0;
    if (!is_present(reader->columns[HAND]) || element_type(element) == ELEMENT_STRAIGHT)
        return true;
    Heading word = heading_of_text(text);
    bool is_left = word_in("left,l,lh,ccw,lewy,lewa,lewo,wlewo,links", word.key);
    bool is_right = word_in("right,r,rh,cw,prawy,prawa,prawo,wprawo,p,rechts", word.key);
    if (*text && !is_left && !is_right)
        return FAIL_AT_ROW(reader->table,
                           "\"%.40s\" in the column \"%s\" is no hand; write left or right, or "
                           "remove the column",
                           text, reader->table->names.items[reader->columns[HAND].index]);
    if (is_left && curvature[0] <= 0 && curvature[1] <= 0)
        return FAIL_AT_ROW(reader->table, "its hand is left, but a negative radius turns right; "
                                          "correct one of them");
    if (!*text && is_unsigned && !reader->handless_row)
        reader->handless_row = reader->table->row;
    for (int end = 0; end < 2 && is_right && is_unsigned; end++)
        curvature[end] = curvature[end] == 0 ? 0 : -curvature[end];
    reader->turned += is_right && is_unsigned;
    return true;
}

static bool read_place(Reader *reader, Element *element)
{
    const Table *table = reader->table;
    double azimuth = NAN;
    TRY(cell_number(reader->columns[EASTING], &element->start.east) &&
        cell_number(reader->columns[NORTHING], &element->start.north) &&
        cell_number(reader->columns[AZIMUTH], &azimuth));
    if (azimuth > 360 && !reader->columns[AZIMUTH].unit && !reader->has_told_of_gons) {
        warn(table->context,
             "%s: the azimuth %g of %s %zu is read in degrees; if it is in grads, end the heading "
             "with [gon]",
             reader->path, azimuth, table->row_word, table->row);
        reader->has_told_of_gons = true;
    }
    element->heading = heading_of(azimuth);
    if (isnan(element->start.east) != isnan(element->start.north))
        return FAIL_AT_ROW(table, "it has only one of easting and northing; give both, or neither "
                                  "to follow the row before");
    return cell_station(reader->columns[STATION], &element->station);
}

static bool read_cant(const Reader *reader, CantCells *cells)
{
    TRY(read_cant_cell(reader->columns[CANT_START], &cells->at[0]) &&
        read_cant_cell(reader->columns[CANT_END], &cells->at[1]) &&
        read_cant_cell(reader->columns[CANT], &cells->single));
    return isnan(cells->single) || (isnan(cells->at[0]) && isnan(cells->at[1])) ||
           cells->single == cells->at[0] || cells->single == cells->at[1] ||
           FAIL_AT_ROW(reader->table,
                       "its cant is neither its cant_start nor its cant_end; empty one");
}

/* What a fit wrote. It is only carried through, so a cell that is no number counts as empty. */
static Evidence read_evidence(const Reader *reader)
{
    double values[COLUMN_COUNT];
    for (int column = STATION_ERROR; column <= COVERAGE; column++)
        if (parse_number(cell_text(reader->columns[column]), &values[column]))
            values[column] *= reader->columns[column].factor;
        else
            values[column] = NAN;
    Evidence evidence = {.station_error = values[STATION_ERROR],
                         .length_error = values[LENGTH_ERROR],
                         .radius_error = {values[RADIUS_ERROR], values[RADIUS_ERROR]},
                         .points = (size_t)fmin(fmax(values[POINTS], 0), 1e9),
                         .coverage = values[COVERAGE],
                         .rms = values[RMS]};
    /* MapInfo stores an empty number as 0. A fitted element in a gap has that doubt. */
    if (evidence.coverage == 0 && evidence.length_error == 0 && !*cell_text(reader->columns[DOUBT]))
        evidence.coverage = NAN;
    for (size_t i = 0; DOUBT_NAMES[i]; i++)
        if (word_in(cell_text(reader->columns[DOUBT]), DOUBT_NAMES[i]))
            evidence.doubts |= 1U << i;
    return evidence;
}

/* Beside a station it is derived and only compared, so one that cannot be read is passed over. */
static bool read_chainage(const Reader *reader, double *chainage)
{
    Column column = reader->columns[KILOMETRAGE];
    bool has_station = *cell_text(reader->columns[STATION]);
    bool follows = reader->rows->count > 0 && !*cell_text(reader->columns[EASTING]);
    const char *text = cell_text(column);
    if (has_station && !column.unit) {
        if (!strchr(text, '+') || !parse_station(text, chainage))
            *chainage = NAN;
        return true;
    }
    /* Only the first is used, so the others need no proof that they are in metres. */
    return follows && parse_number(text, chainage) ? cell_number(column, chainage)
                                                   : cell_station(column, chainage);
}

static bool read_element(Reader *reader, Element *element)
{
    ElementType type = ELEMENT_STRAIGHT;
    *element = element_make(0, 0, 0, SHAPE_CLOTHOID);
    TRY(read_type(reader, &type, element) && read_radii(reader, type, element) &&
        read_hand(reader, element));
    TRY(cell_number(reader->columns[LENGTH], &element->length) && read_place(reader, element));
    const char *fault = set_form(element, cell_text(reader->columns[PARAMETERS]));
    return !fault || FAIL_AT_ROW(reader->table, "the column parameters is wrong: %s", fault);
}

static bool read_row(Reader *reader)
{
    Table *table = reader->table;
    const Column *columns = reader->columns;
    TableRow row = {.track = format_new(&table->context->pool, "%s", cell_text(columns[TRACK])),
                    .equations = format_new(table->pool, "%s", cell_text(columns[EQUATIONS])),
                    .are_equations_cut = equations_are_cut(columns[EQUATIONS]),
                    .row = table->row,
                    .order = reader->rows->count,
                    .evidence = read_evidence(reader)};
    TRY(read_chainage(reader, &row.chainage) && read_element(reader, &row.element));
    TRY(cell_reading(columns[SEQ], &row.seq) && read_cant(reader, &row.cant));
    row.history = row_history(cell_text(columns[CHECKSUM]), &row.element);
    TRY(measure_drawing(table, reader->judge, &row.element, &row.drawing));
    if (reader->rows->count == MAX_ELEMENTS)
        return FAIL(table->context, "it has over the limit of %d elements; split it", MAX_ELEMENTS);
    return LIST_PUSH(table->pool, *reader->rows, row) || FAIL_MEMORY(table->context);
}

/* Where radii have no sign, an empty hand would turn its element to the left. */
static bool check_hands(Reader *reader)
{
    Table *table = reader->table;
    if (!reader->turned)
        return true;
    if (reader->handless_row) {
        table->row = reader->handless_row;
        return FAIL_AT_ROW(table, "its radius has no sign and its hand is empty; write left or "
                                  "right there, as in the other curves");
    }
    note(table->context, "Turned %zu element%s to the right, as the column \"%s\" says.",
         reader->turned, plural(reader->turned), table->names.items[reader->columns[HAND].index]);
    return true;
}

/* A bare "ft" is whichever foot the CRS has: the other would move a state plane by metres. */
static bool take_foot_of_crs(Reader *reader)
{
    const Unit *foot = unit_spelt("ft");
    Crs stated = {0};
    if (reader->columns[EASTING].unit != foot)
        return true;
    if (reader->judge->stated_crs)
        TRY(crs_from_text(reader->table->context, reader->judge->stated_crs, &stated));
    double size = crs_unit(crs_unit(stated) != 1 ? stated : reader->table->crs);
    for (int i = 0; i < COLUMN_COUNT && fabs(size / foot->size - 1) < FEET_APART; i++)
        if (reader->columns[i].unit == foot)
            reader->columns[i].factor *= size / foot->size;
    return true;
}

bool read_table_rows(Context *context, Pool *scratch, Source source, DrawingJudge *judge,
                     Table *table, TableRows *rows)
{
    Reader reader = {.table = table, .path = source.path, .rows = rows, .judge = judge};
    TableRequest request = {
        .headings = spec_headings(scratch, &SPEC), .layers = "elements", .dimension = 1};
    TRY(table_open(context, scratch, source, &request, table));
    if (table_find(table, SPECS[TYPE].keys) == NO_COLUMN ||
        table_find(table, SPECS[LENGTH].keys) == NO_COLUMN)
        return FAIL(context,
                    "it is not an alignment: an elements table has the columns type and length, "
                    "and these are: %s. To make one from a survey, use fit",
                    table_headings(table));
    TRY(bind_columns(table, &SPEC, reader.columns) &&
        report_unused_columns(source.path, &SPEC, reader.columns) && take_foot_of_crs(&reader));
    judge->unit = reader.columns[EASTING].unit ? reader.columns[EASTING].factor : 0;
    while (table_next(table))
        TRY(read_row(&reader));
    return context->status == TA_OK && check_hands(&reader);
}

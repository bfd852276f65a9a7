#include "io/demands/section_input.h"

#include "io/table/column.h"
#include "io/table/open_table.h"

#define MAX_SECTIONS 2000 /* each check walks them all */
#define LEAST_LENGTH 5.0  /* m; shorter than any vehicle, so kilometres were read as metres */
#define MAX_SPEED 600.0   /* km/h, as for --speed */

enum { TRACK, FROM, TO, SPEED, SLOW_SPEED, CONDITIONS, NAME, COLUMN_COUNT };

static const ColumnSpec COLUMNS[COLUMN_COUNT] = {
    [TRACK] = {.name = "track", .keys = KEYS_TRACK},
    [FROM] = {.name = "from", .keys = KEYS_STATION_FROM ",start", .measure = MEASURE_STATION},
    [TO] = {.name = "to", .keys = KEYS_STATION_TO ",end", .measure = MEASURE_STATION},
    [SPEED] = {.name = "speed",
               .keys = "speed,v,vmax,maxspeed,linespeed,designspeed,predkosc,geschwindigkeit",
               .measure = MEASURE_SPEED,
               .resembles = "speed,predk"},
    [SLOW_SPEED] = {.name = "slow_speed",
                    .keys = "slowspeed,vmin,minspeed,vt",
                    .measure = MEASURE_SPEED,
                    .resembles = "slow,freight,towar"},
    [CONDITIONS] = {.name = "conditions",
                    .keys = "conditions,condition,warunki",
                    .resembles = "condit,warun,platform,peron"},
    [NAME] = {.name = "name", .keys = "name,nazwa,opis"}};
static const TableSpec SPEC = {.columns = COLUMNS, .count = COLUMN_COUNT, .is_strict = true};

typedef struct {
    Table table;
    Column columns[COLUMN_COUNT];
} Reader;

static const char *kept_text(const Reader *reader, int column)
{
    const char *text = cell_text(reader->columns[column]);
    return *text ? format_new(&reader->table.context->pool, "%s", text) : NULL;
}

static bool read_end(const Reader *reader, int end, StatedSection *section)
{
    return cell_place(reader->columns[FROM + end], &section->ends[end],
                      &section->is_kilometrage[end]);
}

static bool read_speed(const Reader *reader, int column, double least, double *speed)
{
    TRY(cell_number(reader->columns[column], speed));
    return !(*speed < least || *speed > MAX_SPEED) ||
           FAIL_AT_ROW(&reader->table, "%g is no speed; give it in km/h, from %g to %g", *speed,
                       least, MAX_SPEED);
}

static bool read_row(const Reader *reader, StatedSection *section)
{
    const Table *table = &reader->table;
    Pool *pool = &table->context->pool;
    const char *name = kept_text(reader, NAME);
    *section = (StatedSection){
        .name = name ? format_new(pool, "%s %zu (%.60s)", table->row_word, table->row, name)
                     : format_new(pool, "%s %zu", table->row_word, table->row),
        .track = kept_text(reader, TRACK),
        .conditions = kept_text(reader, CONDITIONS)};
    TRY(read_end(reader, 0, section) && read_end(reader, 1, section) &&
        read_speed(reader, SPEED, 1, &section->speed) &&
        read_speed(reader, SLOW_SPEED, 0, &section->slow_speed));
    if (isnan(section->ends[0]) && isnan(section->ends[1]) && !section->track)
        return FAIL_AT_ROW(table, "the section has no place; give from, to or track");
    return !(fabs(section->ends[0] - section->ends[1]) < LEAST_LENGTH) ||
           FAIL_AT_ROW(table,
                       "the section is under %g m long; if from and to are in kilometres, write "
                       "them like 1+250, or end their headings with [km]",
                       LEAST_LENGTH);
}

static bool read_rows(Reader *reader, const char *path, StatedSections *sections)
{
    Table *table = &reader->table;
    Context *context = table->context;
    const Column *columns = reader->columns;
    TRY(bind_columns(table, &SPEC, reader->columns) && report_unused_columns(path, &SPEC, columns));
    if (!is_present(columns[FROM]) || !is_present(columns[TO]) ||
        !(is_present(columns[SPEED]) || is_present(columns[SLOW_SPEED]) ||
          is_present(columns[CONDITIONS])))
        return FAIL(context,
                    "sections have the columns from and to, and some of speed, slow_speed and "
                    "conditions; they may have track and name. These are: %s",
                    table_headings(table));
    while (table_next(table)) {
        StatedSection section;
        TRY(read_row(reader, &section));
        if (sections->count == MAX_SECTIONS)
            return FAIL(context, "it has over the limit of %d sections", MAX_SECTIONS);
        if (!LIST_PUSH(&context->pool, *sections, section))
            return FAIL_MEMORY(context);
    }
    TRY(context->status == TA_OK);
    return sections->count > 0 || FAIL(context, "it holds no sections");
}

bool read_sections(Context *context, const char *input, StatedSections *sections)
{
    Pool scratch = {.owner = &context->pool};
    Reader reader = {0};
    Source source = source_of(&context->pool, input);
    TableRequest request = {.headings = spec_headings(&scratch, &SPEC), .layers = "sections"};
    *sections = (StatedSections){0};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, source.path, sections)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

#include "io/demands/section_input.h"

#include "io/table/headings.h"
#include "io/table/open_table.h"

#include <string.h>

#define MAX_SECTIONS 2000 /* each check walks them all */
#define MAX_SPEED 600.0   /* km/h, as for --speed */

enum { TRACK, FROM, TO, SPEED, SLOW_SPEED, CONDITIONS, NAME, COLUMN_COUNT };

static const char *const KEYS[COLUMN_COUNT] = {"track,tor",
                                               "from,stationfrom,kmfrom,od",
                                               "to,stationto,kmto,do",
                                               "speed,v,vmax,predkosc",
                                               "slowspeed,vmin",
                                               "conditions,condition,warunki",
                                               "name,nazwa,opis,remark,uwagi"};

typedef struct {
    Table table;
    int columns[COLUMN_COUNT];
} Reader;

static const char *kept_text(const Reader *reader, int column)
{
    const char *text = table_text(&reader->table, reader->columns[column]);
    return *text ? format_new(&reader->table.context->pool, "%s", text) : NULL;
}

static bool read_end(const Reader *reader, int end, StatedSection *section)
{
    const Table *table = &reader->table;
    const char *text = table_text(table, reader->columns[FROM + end]);
    section->ends[end] = NAN;
    section->is_kilometrage[end] = strpbrk(text, "+kK");
    return !*text || (!comma_is_ambiguous(text) && parse_station(text, &section->ends[end])) ||
           FAIL_AT_ROW(table, "\"%.40s\" is no clear place; write it like 1+250.5", text);
}

static bool read_speed(const Reader *reader, int column, double least, double *speed)
{
    const Table *table = &reader->table;
    TRY(table_typed_number(table, reader->columns[column], speed));
    return !(*speed < least || *speed > MAX_SPEED) ||
           FAIL_AT_ROW(table, "%g is no speed; give it in km/h, from %g to %g", *speed, least,
                       MAX_SPEED);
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
    return section->ends[0] != section->ends[1] ||
           FAIL_AT_ROW(table, "the section has no length; correct from or to");
}

static bool read_rows(Reader *reader, StatedSections *sections)
{
    Table *table = &reader->table;
    Context *context = table->context;
    size_t known = 0;
    for (int i = 0; i < COLUMN_COUNT; i++)
        known += (reader->columns[i] = table_find(table, KEYS[i])) != NO_COLUMN;
    if (reader->columns[FROM] == NO_COLUMN || reader->columns[TO] == NO_COLUMN ||
        known < table->names.count)
        return FAIL(context,
                    "sections have the columns from and to, and may have track, speed, slow_speed, "
                    "conditions and name. These are: %s",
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
    TableRequest request = {.headings = join_keys(&scratch, KEYS, COLUMN_COUNT),
                            .layers = "sections"};
    *sections = (StatedSections){0};
    bool done = (table_open(context, &scratch, source, &request, &reader.table) &&
                 read_rows(&reader, sections)) ||
                FAIL_WITHIN(context, "%s", source.path);
    pool_free(&scratch);
    return done;
}

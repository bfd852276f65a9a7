#include "io/demands/limit_input.h"

#include "base/resources.h"
#include "io/table/column.h"
#include "io/table/open_table.h"

#include <string.h>

#define FORMAT_VERSION 1 /* of a limit set; a later one is refused */
#define MAX_RULES 10000  /* each check walks them all */

#define MAX_REMARKS 100 /* each goes with every verdict */
#define MAX_WORD 64

enum {
    QUANTITY,
    VALUE,
    PER_SPEED,
    PER_RADIUS,
    SPEED_ABOVE,
    SPEED_TO,
    RADIUS_ABOVE,
    RADIUS_TO,
    LOAD_ABOVE,
    LOAD_TO,
    WHEN,
    SOURCE,
    UNIT,
    REMARK,
    COLUMN_COUNT
};

/* A band or a condition that went unread would make its rule apply everywhere. */
static const ColumnSpec COLUMNS[COLUMN_COUNT] = {
    [QUANTITY] = {.name = "quantity", .keys = "quantity"},
    [VALUE] = {.name = "value", .keys = "value"},
    [PER_SPEED] = {.name = "per_speed", .keys = "perspeed"},
    [PER_RADIUS] = {.name = "per_radius", .keys = "perradius"},
    [SPEED_ABOVE] = {.name = "speed_above",
                     .keys = "speedabove",
                     .measure = MEASURE_SPEED,
                     .resembles = "speed,vmin,predk"},
    [SPEED_TO] = {.name = "speed_to",
                  .keys = "speedto",
                  .measure = MEASURE_SPEED,
                  .resembles = "speed,vmax,predk"},
    [RADIUS_ABOVE] = {.name = "radius_above",
                      .keys = "radiusabove",
                      .measure = MEASURE_LENGTH,
                      .resembles = "radius,rmin,promien"},
    [RADIUS_TO] = {.name = "radius_to",
                   .keys = "radiusto",
                   .measure = MEASURE_LENGTH,
                   .resembles = "radius,rmax,promien"},
    [LOAD_ABOVE] = {.name = "load_above", .keys = "loadabove", .resembles = "load,obciaz"},
    [LOAD_TO] = {.name = "load_to", .keys = "loadto", .resembles = "load,obciaz"},
    [WHEN] = {.name = "when", .keys = "when", .resembles = "condit,warun"},
    [SOURCE] = {.name = "source", .keys = "source"},
    [UNIT] = {.name = "unit", .keys = "unit,units,jednostka"},
    [REMARK] = {.name = "remark", .keys = "remark"}};
static const TableSpec SPEC = {.columns = COLUMNS, .count = COLUMN_COUNT, .is_strict = true};

typedef struct {
    Table table;
    Column columns[COLUMN_COUNT];
    const char *conditions;
    Text words; /* that the set knows */
    LimitSet *set;
} Reader;

static const char *text_of(const Reader *reader, int column)
{
    return cell_text(reader->columns[column]);
}

/* Every word must be among the conditions, and every word after ! must not be. */
static bool applies(Reader *reader)
{
    bool all = true;
    char group[4 * MAX_WORD];
    char word[MAX_WORD];
    for (const char *when = text_of(reader, WHEN); next_item(&when, ',', group, sizeof group);)
        for (const char *rest = group; next_item(&rest, ' ', word, sizeof word);) {
            const char *name = word + (*word == '!');
            if (*name && !word_in(text_string(&reader->words), name))
                text_add_item(&reader->words, name);
            all &= !*name || word_in(reader->conditions, name) == (name == word);
        }
    return all;
}

static Heading unit_heading(Pool *pool, const char *unit)
{
    return heading_of_text(format_new(pool, strchr(unit, '[') ? "value %s" : "value [%s]", unit));
}

/* From the unit of the row, or else of the heading, to that of the quantity. */
static bool find_factor(const Reader *reader, Quantity quantity, double *factor)
{
    const Table *table = &reader->table;
    const char *own = QUANTITIES[quantity].unit;
    const char *cell = text_of(reader, UNIT);
    Heading stated = *cell ? unit_heading(table->pool, cell)
                           : column_heading(table, reader->columns[VALUE].index);
    Heading wanted = unit_heading(table->pool, own);
    *factor = 1;
    if ((!*cell && !*stated.unit) || same_name(cell, own) ||
        (*stated.unit && same_name(stated.unit, wanted.unit)))
        return true;
    const Unit *from = unit_spelt(stated.unit);
    const Unit *to = strchr(own, '/') && quantity != LIMIT_SPEED ? NULL : unit_spelt(wanted.unit);
    if (!from || !to || from->measure != to->measure)
        return FAIL_AT_ROW(table, "%s cannot be in \"%.20s\"; give it in %s",
                           QUANTITIES[quantity].name, *cell ? cell : stated.unit, own);
    *factor = from->size / to->size;
    return true;
}

static bool read_band(const Reader *reader, int first, Band band)
{
    const Table *table = &reader->table;
    TRY(cell_number(reader->columns[first], &band[0]) &&
        cell_number(reader->columns[first + 1], &band[1]));
    if (band[0] >= band[1])
        warn(table->context, "%s %zu of the limit set never applies, as its %s is not under its %s",
             table->row_word, table->row, COLUMNS[first].name, COLUMNS[first + 1].name);
    return true;
}

static bool read_rule(Reader *reader, Quantity quantity)
{
    Table *table = &reader->table;
    LimitRule rule = {.quantity = quantity,
                      .source = format_new(&table->context->pool, "%s", text_of(reader, SOURCE))};
    double *terms[] = {&rule.value, &rule.per_speed, &rule.per_radius};
    double factor = 1;
    bool has_term = false;
    TRY(find_factor(reader, quantity, &factor));
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        TRY(cell_number(reader->columns[VALUE + i], terms[i]));
        has_term |= !isnan(*terms[i]);
        *terms[i] = isnan(*terms[i]) ? 0 : *terms[i] * factor;
    }
    if (!has_term)
        return FAIL_AT_ROW(table, "the limit has no value; give one or delete the %s",
                           table->row_word);
    TRY(read_band(reader, SPEED_ABOVE, rule.speed) &&
        read_band(reader, RADIUS_ABOVE, rule.radius) && read_band(reader, LOAD_ABOVE, rule.load));
    if (reader->set->rules.count == MAX_RULES)
        return FAIL(table->context, "it has over the limit of %d rules", MAX_RULES);
    return !applies(reader) || LIST_PUSH(&table->context->pool, reader->set->rules, rule) ||
           FAIL_MEMORY(table->context);
}

/* Of a row that describes the set. */
static const char *description(const Reader *reader)
{
    int column = *text_of(reader, SOURCE) ? SOURCE : *text_of(reader, REMARK) ? REMARK : VALUE;
    return format_new(&reader->table.context->pool, "%s", text_of(reader, column));
}

static bool read_remark(Reader *reader)
{
    Context *context = reader->table.context;
    const char *text = description(reader);
    size_t length = strlen(text);
    if (!applies(reader) || length == 0)
        return true;
    if (reader->set->remarks.count == MAX_REMARKS)
        return FAIL(context, "it has over the limit of %d remarks", MAX_REMARKS);
    /* The full stop is added where it is shown. */
    text = format_new(&context->pool, "%.*s", (int)length - (text[length - 1] == '.'), text);
    return LIST_PUSH(&context->pool, reader->set->remarks, text) || FAIL_MEMORY(context);
}

static bool read_row(Reader *reader)
{
    Table *table = &reader->table;
    LimitSet *set = reader->set;
    const char *key = format_new(table->pool, "%s", text_of(reader, QUANTITY));
    Text names = {.pool = table->pool};
    double version = 0;
    if (same_name(key, "format"))
        return cell_reading(reader->columns[VALUE], &version) &&
               (version <= FORMAT_VERSION ||
                FAIL_AT_ROW(table, "the format is not %d; a later release of trackaxis may read it",
                            FORMAT_VERSION));
    if (word_in("name,date", key)) {
        const char *text = description(reader);
        if (same_name(key, "name"))
            set->name = text;
        else
            set->date = text;
        return true;
    }
    if (word_in("primary,secondary,remark", key)) {
        set->is_secondary |= same_name(key, "secondary");
        return read_remark(reader);
    }
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        if (same_name(key, QUANTITIES[quantity].name))
            return read_rule(reader, quantity);
        text_add_item(&names, QUANTITIES[quantity].name);
    }
    return FAIL_AT_ROW(table, "the quantity \"%.40s\" is unknown; write one of: %s", key,
                       text_string(&names));
}

static bool open_set(Context *context, Pool *scratch, const char *name, Table *table)
{
    TableRequest request = {spec_headings(scratch, &SPEC), "limits", NULL, 0};
    const char *built_in = find_resource(name, "csv");
    Text text = {.pool = scratch};
    if (built_in) {
        *table = (Table){context, scratch, .row_word = "line"};
        text_add(&text, built_in);
        return text_table_from(table, text, &request);
    }
    for (const Resource *resource = RESOURCES; resource->name; resource++)
        if (has_extension(resource->name, "csv"))
            text_add_item(&text, format_new(scratch, "%.*s", (int)strlen(resource->name) - 4,
                                            resource->name));
    if (!strpbrk(name, "./\\"))
        return FAIL_USAGE(context, "--limits takes a file or one of %s, not \"%s\"",
                          text_string(&text), name);
    return table_open(context, scratch, source_of(scratch, name), &request, table);
}

static bool read_set(Context *context, Pool *scratch, const char *name, Reader *reader)
{
    Table *table = &reader->table;
    TRY(open_set(context, scratch, name, table) && bind_columns(table, &SPEC, reader->columns));
    if (!is_present(reader->columns[QUANTITY]) || !is_present(reader->columns[VALUE]))
        return FAIL(context,
                    "a limit set has the columns quantity and value, and may have per_speed, "
                    "per_radius, speed_above, speed_to, radius_above, radius_to, load_above, "
                    "load_to, when, unit, source and remark. These are: %s",
                    table_headings(table));
    TRY(report_unused_columns(name, &SPEC, reader->columns));
    while (table_next(table))
        TRY(read_row(reader));
    TRY(context->status == TA_OK);
    char word[MAX_WORD];
    for (const char *conditions = reader->conditions;
         next_item(&conditions, ',', word, sizeof word);)
        if (*word && !word_in(text_string(&reader->words), word))
            return FAIL_USAGE(context, "%s does not know the condition \"%s\"; it knows: %s", name,
                              word, reader->words.length ? text_string(&reader->words) : "none");
    return reader->set->rules.count > 0 || FAIL(context, "it holds no limits");
}

bool read_limit_set(Context *context, const char *name, const char *conditions, LimitSet *set)
{
    Pool scratch = {.owner = &context->pool};
    *set = (LimitSet){name, "undated", .is_secondary = false};
    Reader reader = {
        .conditions = conditions ? conditions : "", .words = {.pool = &scratch}, .set = set};
    bool done = read_set(context, &scratch, name, &reader) || FAIL_WITHIN(context, "%s", name);
    pool_free(&scratch);
    return done;
}

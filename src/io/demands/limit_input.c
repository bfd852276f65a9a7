#include "io/demands/limit_input.h"

#include "base/resources.h"
#include "io/table/open_table.h"
#include "io/table/table.h"

#include <string.h>

#define FORMAT_VERSION 1 /* of a limit set; a later one is refused */
#define MAX_RULES 10000  /* each check walks them all */

enum { QUANTITY, VALUE, PER_SPEED, PER_RADIUS, BANDS, WHEN = BANDS + 6, SOURCE, COLUMN_COUNT };

static const char *const KEYS[COLUMN_COUNT] = {"quantity",   "value",   "perspeed",    "perradius",
                                               "speedabove", "speedto", "radiusabove", "radiusto",
                                               "loadabove",  "loadto",  "when",        "source"};

typedef struct {
    Table table;
    int columns[COLUMN_COUNT];
    const char *conditions;
    Text words; /* that the set knows */
    LimitSet *set;
} Reader;

static const char *text_of(const Reader *reader, int column)
{
    return table_text(&reader->table, reader->columns[column]);
}

/* Every word must be among the conditions, and every word after ! must not be. */
static bool applies(Reader *reader)
{
    bool all = true;
    char word[64];
    for (const char *when = text_of(reader, WHEN); next_item(&when, ' ', word, sizeof word);) {
        const char *name = word + (*word == '!');
        if (*name && !word_in(text_string(&reader->words), name))
            text_format(&reader->words, "%s%s", reader->words.length ? "," : "", name);
        all &= !*name || word_in(reader->conditions, name) == (name == word);
    }
    return all;
}

static bool read_rule(Reader *reader, Quantity quantity)
{
    Table *table = &reader->table;
    double numbers[WHEN];
    for (int i = VALUE; i < WHEN; i++)
        TRY(table_number(table, reader->columns[i], &numbers[i]));
    if (isnan(numbers[VALUE]) && isnan(numbers[PER_SPEED]) && isnan(numbers[PER_RADIUS]))
        return FAIL_AT_ROW(table, "the limit has no value; give one or delete the %s",
                           table->row_word);
    for (int i = VALUE; i < BANDS; i++)
        numbers[i] = isnan(numbers[i]) ? 0 : numbers[i];
    const double *bands = numbers + BANDS;
    LimitRule rule = {quantity,
                      numbers[VALUE],
                      numbers[PER_SPEED],
                      numbers[PER_RADIUS],
                      {bands[0], bands[1]},
                      {bands[2], bands[3]},
                      {bands[4], bands[5]},
                      format_new(&table->context->pool, "%s", text_of(reader, SOURCE))};
    if (reader->set->rules.count == MAX_RULES)
        return FAIL(table->context, "it has over the limit of %d rules", MAX_RULES);
    return !applies(reader) || LIST_PUSH(&table->context->pool, reader->set->rules, rule) ||
           FAIL_MEMORY(table->context);
}

static bool read_row(Reader *reader)
{
    Table *table = &reader->table;
    LimitSet *set = reader->set;
    const char *key = format_new(table->pool, "%s", text_of(reader, QUANTITY));
    Text names = {.pool = table->pool};
    double version = 0;
    if (same_name(key, "format"))
        return table_number(table, reader->columns[VALUE], &version) &&
               (version <= FORMAT_VERSION ||
                FAIL_AT_ROW(table, "the format is not %d; a later release of trackaxis may read it",
                            FORMAT_VERSION));
    if (word_in("name,date", key)) {
        const char *text = format_new(&table->context->pool, "%s", text_of(reader, SOURCE));
        if (same_name(key, "name"))
            set->name = text;
        else
            set->date = text;
        return true;
    }
    if (word_in("primary,secondary,remark", key)) {
        set->is_secondary |= same_name(key, "secondary");
        return true;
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
    TableRequest request = {join_keys(scratch, KEYS, COLUMN_COUNT), "limits", NULL, 0};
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
    size_t known = 0;
    TRY(open_set(context, scratch, name, table));
    for (int i = 0; i < COLUMN_COUNT; i++)
        known += (reader->columns[i] = table_find(table, KEYS[i])) != NO_COLUMN;
    /* A misspelt band would make its rule apply everywhere. */
    if (reader->columns[QUANTITY] == NO_COLUMN || reader->columns[VALUE] == NO_COLUMN ||
        known + (table_find(table, "remark") != NO_COLUMN) < table->names.count)
        return FAIL(context,
                    "a limit set has the columns quantity and value, and may have per_speed, "
                    "per_radius, speed_above, speed_to, radius_above, radius_to, load_above, "
                    "load_to, when, source and remark. These are: %s",
                    table_headings(table));
    while (table_next(table))
        TRY(read_row(reader));
    TRY(context->status == TA_OK);
    char word[64];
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

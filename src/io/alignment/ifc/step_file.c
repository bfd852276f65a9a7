#include "io/alignment/ifc/step_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Drops comments and the blanks outside strings. Line breaks mean nothing, even inside one. */
static void compact(char *text)
{
    char *to = text;
    bool quoted = false;
    for (const char *from = text; *from; from++) {
        if (!quoted && starts_with(from, "/*")) {
            if (!(from = strstr(from + 2, "*/")))
                break;
            from++;
        } else if (*from != '\n' && *from != '\r' && (quoted || (*from != ' ' && *from != '\t'))) {
            quoted ^= *from == '\'';
            *to++ = *from;
        }
    }
    *to = '\0';
}

static int by_id(const void *a, const void *b)
{
    const Entity *x = a, *y = b;
    return (x->id > y->id) - (x->id < y->id);
}

static uint64_t read_id(const char **text)
{
    uint64_t id = 0;
    for (++*text; is_digit(**text); ++*text)
        id = 10 * id + (uint64_t)(**text - '0');
    return id;
}

bool step_index(Context *context, Pool *pool, char *text, Entities *entities)
{
    bool quoted = false, ended = false;
    compact(text);
    for (char *start = text; *text; text++) {
        quoted ^= *text == '\'';
        if (quoted || *text != ';')
            continue;
        *text = '\0';
        ended |= strcmp(start, "END-ISO-10303-21") == 0;
        const char *cursor = start;
        Entity entity = {*start == '#' ? read_id(&cursor) : 0, cursor + 1, strchr(cursor, '(')};
        if (*start == '#' && (*cursor != '=' || !entity.arguments || text[-1] != ')'))
            return FAIL(context, "the entity \"%.40s\" is damaged; export the file again", start);
        if (*start == '#' && !LIST_PUSH(pool, *entities, entity))
            return FAIL_MEMORY(context);
        start = text + 1;
    }
    if (!ended || !entities->count)
        return FAIL(context, "it is cut short, or is no IFC file in text form; export it again");
    qsort(entities->items, entities->count, sizeof(Entity), by_id);
    for (size_t i = 1; i < entities->count; i++)
        if (entities->items[i].id == entities->items[i - 1].id)
            return FAIL(context, "#%llu is defined twice; export the file again",
                        (unsigned long long)entities->items[i].id);
    return true;
}

static bool starts_with_word(const char *text, const char *word, char after)
{
    for (; *word; text++, word++)
        TRY(ascii_lower(*text) == ascii_lower(*word));
    return *text == after;
}

bool entity_is(const Entity *entity, const char *type)
{
    return entity && starts_with_word(entity->type, type, '(');
}

const char *entity_value(const Entity *entity, int index)
{
    const char *value = entity ? step_first(entity->arguments) : NULL;
    while (index-- > 0)
        value = step_next(value);
    return value;
}

Entity *entity_at(const Entities *entities, const char *reference)
{
    if (!reference || *reference != '#')
        return NULL;
    Entity key = {.id = read_id(&reference)};
    return bsearch(&key, entities->items, entities->count, sizeof key, by_id);
}

const Entity *entity_in(const Entities *entities, const Entity *entity, int index)
{
    return entity_at(entities, entity_value(entity, index));
}

const Entity *first_entity(const Entities *entities, const char *type)
{
    for (size_t i = 0; i < entities->count; i++)
        if (entity_is(&entities->items[i], type))
            return &entities->items[i];
    return NULL;
}

const char *step_first(const char *list)
{
    return list && list[0] == '(' && list[1] != ')' ? list + 1 : NULL;
}

const char *step_next(const char *item)
{
    bool quoted = false;
    for (long depth = 0; item && *item && depth >= 0; item++) {
        quoted ^= *item == '\'';
        depth += quoted ? 0 : (*item == '(') - (*item == ')');
        if (!quoted && depth == 0 && *item == ',')
            return item + 1;
    }
    return NULL;
}

const char *step_bare(const char *value)
{
    const char *open = value && ascii_lower(*value) == 'i' ? strchr(value, '(') : NULL;
    return open ? open + 1 : value ? value : "";
}

double step_number(const char *value)
{
    char word[64];
    double number = 0;
    value = step_bare(value);
    size_t length = strcspn(value, ",)");
    format_into(word, sizeof word, "%.*s", (int)(length < sizeof word ? length : 0), value);
    return parse_number(word, &number) ? number : NAN;
}

bool step_is(const char *value, const char *name)
{
    value = step_bare(value);
    return *value == '.' && starts_with_word(value + 1, name, '.');
}

bool step_is_given(const char *value)
{
    return value && *value != '$' && *value != '*';
}

int step_length(const char *value, int most)
{
    size_t length = value ? strcspn(value, ",)") : 0;
    return length < (size_t)most ? (int)length : most;
}

bool step_text_is(const char *value, const char *text)
{
    return value && *value == '\'' && starts_with_word(value + 1, text, '\'');
}

/* The standard wants a point in every real, and a capital E. */
NumberText step_real(double value)
{
    NumberText plain = exact_number(value + 0.0), real;
    int digits = (int)strcspn(plain.text, "eE");
    bool has_exponent = plain.text[digits];
    format_into(real.text, sizeof real.text, "%.*s%s%s%s", digits, plain.text,
                strchr(plain.text, '.') ? "" : ".", has_exponent ? "E" : "",
                plain.text + digits + has_exponent);
    return real;
}

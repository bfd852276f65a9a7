#include "base/text.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define AMOUNT_ROOM 16  /* bytes, for any int in decimal */
#define NUMBER_ROOM 512 /* bytes; the largest double has 309 digits before its point */

typedef struct {
    char *buffer;
    size_t size, length;
} Sink;

static void put(Sink *sink, const char *bytes, size_t count)
{
    if (sink->length + 1 < sink->size) {
        size_t room = sink->size - 1 - sink->length;
        memcpy(sink->buffer + sink->length, bytes, count < room ? count : room);
    }
    sink->length += count;
}

/* The locale's decimal sign, of one byte or several, is whatever a number cannot otherwise hold. */
static void put_real(Sink *sink, const char *digits)
{
    bool point_written = false;
    for (const char *c = digits; *c; c++) {
        if (strchr("0123456789+- abcdefinpxABCDEFINPX", *c))
            put(sink, c, 1);
        else if (!point_written) {
            put(sink, ".", 1);
            point_written = true;
        }
    }
}

static void put_spaces(Sink *sink, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put(sink, " ", 1);
}

/* Not through snprintf, so that a string may have any length. */
static void put_string(Sink *sink, const char *spec, const char *string)
{
    const char *point = strchr(spec, '.');
    size_t most = point ? strtoul(point + 1, NULL, 10) : SIZE_MAX;
    size_t width = strtoul(spec + strspn(spec, "%-"), NULL, 10);
    size_t length = 0;
    while (length < most && string[length])
        length++;
    size_t padding = width > length ? width - length : 0;
    bool pads_after = strchr(spec, '-') != NULL;
    put_spaces(sink, pads_after ? 0 : padding);
    put(sink, string, length);
    put_spaces(sink, pads_after ? padding : 0);
}

/* NOLINTBEGIN(bugprone-branch-clone): the branches differ in the type they take. */

/* A type and its unsigned twin are passed alike, so only the length modifier matters. */
static void print_integer(char *piece, const char *spec, va_list *arguments)
{
    if (strchr(spec, 'z'))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, size_t));
    else if (strchr(spec, 't'))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, ptrdiff_t));
    else if (strchr(spec, 'j'))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, intmax_t));
    else if (strstr(spec, "ll") || strstr(spec, "I64"))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, long long));
    else if (strchr(spec, 'l'))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, long));
    else
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, int));
}

static void print_real(char *piece, const char *spec, va_list *arguments)
{
    if (strchr(spec, 'L'))
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, long double));
    else
        (void)snprintf(piece, NUMBER_ROOM, spec, va_arg(*arguments, double));
}

/* NOLINTEND(bugprone-branch-clone) */

/* Writes one conversion, whose `*` have been replaced by their values. */
static void put_conversion(Sink *sink, const char *spec, va_list *arguments)
{
    char piece[NUMBER_ROOM];
    char kind = spec[strlen(spec) - 1];
    if (kind == 's') {
        put_string(sink, spec, va_arg(*arguments, const char *));
    } else if (kind == '%') {
        put(sink, "%", 1);
    } else if (strchr("fFeEgGaA", kind)) {
        print_real(piece, spec, arguments);
        put_real(sink, piece);
    } else {
        if (kind == 'p')
            (void)snprintf(piece, sizeof piece, spec, va_arg(*arguments, void *));
        else
            print_integer(piece, spec, arguments);
        put(sink, piece, strlen(piece));
    }
}

/* Puts a width or a precision in place of a `*`, and returns the new length. A negative precision
 * counts as none. */
static size_t add_amount(char *spec, size_t length, int amount)
{
    if (amount < 0 && spec[length - 1] == '.') {
        spec[length - 1] = '\0';
        return length - 1;
    }
    return length + (size_t)snprintf(spec + length, AMOUNT_ROOM, "%d", amount);
}

size_t format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    Sink sink = {buffer, size, 0};
    va_list rest;
    va_copy(rest, arguments);
    while (*format) {
        size_t plain = strcspn(format, "%");
        put(&sink, format, plain);
        format += plain;
        if (!*format)
            break;
        char spec[64] = {*format++};
        size_t length = 1;
        for (bool done = false; *format && !done && length < sizeof spec - AMOUNT_ROOM; format++) {
            if (*format == '*')
                length = add_amount(spec, length, va_arg(rest, int));
            else
                spec[length++] = *format;
            done = strchr("diouxXcspfFeEgGaA%", *format) != NULL;
        }
        put_conversion(&sink, spec, &rest);
    }
    va_end(rest);
    if (size)
        buffer[sink.length < size ? sink.length : size - 1] = '\0';
    return sink.length;
}

size_t format_into(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = format_list(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

const char *format_new(Pool *pool, const char *format, ...)
{
    Text text = {.pool = pool};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

static bool make_room(Text *text, size_t count)
{
    return pool_reserve(text->pool, &text->data, &text->capacity, text->length + count + 1, 1);
}

void text_add_bytes(Text *text, const char *bytes, size_t count)
{
    if (!make_room(text, count))
        return;
    memcpy(text->data + text->length, bytes, count);
    text->length += count;
    text->data[text->length] = '\0';
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_format_list(Text *text, const char *format, va_list arguments)
{
    char line[256];
    size_t length = format_list(line, sizeof line, format, arguments);
    if (length < sizeof line)
        text_add_bytes(text, line, length);
    else if (make_room(text, length))
        text->length += format_list(text->data + text->length, length + 1, format, arguments);
}

void text_format(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, format, arguments);
    va_end(arguments);
}

void text_add_item(Text *text, const char *item)
{
    text_format(text, "%s%s", text->length ? ", " : "", item);
}

void text_add_escaped(Text *text, const char *string)
{
    while (*string) {
        unsigned code = next_code_point(&string);
        bool allowed = code >= ' ' ? (code < 0xD800 || code > 0xDFFF) && code != 0xFFFE &&
                                         code != 0xFFFF && code <= 0x10FFFF
                                   : code == '\t' || code == '\n' || code == '\r';
        if (code == '&' || code == '<' || code == '>' || code == '"')
            text_add(text, code == '&'   ? "&amp;"
                           : code == '<' ? "&lt;"
                           : code == '>' ? "&gt;"
                                         : "&quot;");
        else if (allowed && code < ' ')
            text_format(text, "&#%u;", code);
        else
            text_add_code_point(text, allowed ? code : 0xFFFD);
    }
}

void text_clear(Text *text)
{
    text->length = 0;
    if (text->data)
        text->data[0] = '\0';
}

const char *text_string(const Text *text)
{
    return text->data ? text->data : "";
}

const char *text_keep(TextStore *store, const char *string)
{
    size_t size = strlen(string) + 1;
    if (size > store->room) {
        size_t room = size + 32768;
        char *block = pool_alloc(store->pool, room, 1);
        if (!block)
            return "";
        *store = (TextStore){store->pool, block, room};
    }
    store->room -= size;
    store->next += size;
    return memcpy(store->next - size, string, size);
}

static char name_letter(char c)
{
    return (char)(c == '_' ? '-' : ascii_lower(c));
}

bool same_name(const char *a, const char *b)
{
    for (; *a && name_letter(*a) == name_letter(*b); a++)
        b++;
    return !*a && !*b;
}

int name_index(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (same_name(names[i], name))
            return i;
    return -1;
}

const char *join_names(Pool *pool, const char *const *names)
{
    Text list = {.pool = pool};
    for (; *names; names++)
        text_add_item(&list, *names);
    return text_string(&list);
}

bool word_in(const char *words, const char *word)
{
    char item[128];
    while (next_item(&words, ',', item, sizeof item))
        if (same_name(item, word))
            return true;
    return false;
}

bool next_item(const char **cursor, char separator, char *item, size_t size)
{
    const char *start = *cursor;
    if (!start)
        return false;
    const char *end = strchr(start, separator);
    *cursor = end ? end + 1 : NULL;
    end = end ? end : start + strlen(start);
    while (start < end && *start == ' ')
        start++;
    while (end > start && end[-1] == ' ')
        end--;
    size_t length = (size_t)(end - start) < size ? (size_t)(end - start) : size - 1;
    memcpy(item, start, length);
    item[length] = '\0';
    return true;
}

bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool has_extension(const char *path, const char *extensions)
{
    const char *dot = strrchr(path, '.');
    return dot && word_in(extensions, dot + 1);
}

const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

void text_add_code_point(Text *text, unsigned code)
{
    static const unsigned char LEADS[] = {0, 0xC0, 0xE0, 0xF0};
    code = code > 0x10FFFF || (code & 0x1FF800) == 0xD800 ? 0xFFFD : code;
    size_t extra = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4];
    for (size_t i = extra; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(LEADS[extra] | code);
    text_add_bytes(text, bytes, extra + 1);
}

unsigned next_code_point(const char **cursor)
{
    const unsigned char *c = (const unsigned char *)*cursor;
    int extra = (*c >= 0xC0) + (*c >= 0xE0) + (*c >= 0xF0);
    unsigned code = extra ? *c & (0x3FU >> extra) : *c;
    for (c++; extra > 0 && (*c & 0xC0) == 0x80; extra--)
        code = code << 6 | (*c++ & 0x3FU);
    *cursor = (const char *)c;
    return extra ? 0xFFFD : code;
}

/* Building and comparing text, the same under every locale. */
#ifndef TA_BASE_TEXT_H
#define TA_BASE_TEXT_H

#include "base/pool.h"

#include <stdarg.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#else
#define PRINTF_LIKE(index)
#endif

/* snprintf with a decimal point, and without %n and wide characters. Returns the length that the
 * whole text needs. */
size_t format_list(char *buffer, size_t size, const char *format, va_list arguments);
size_t format_into(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
/* Empty if memory ran out, which the pool records. */
const char *format_new(Pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* A growing string. Start from {.pool = ...}; the pool records a failure. */
typedef struct {
    Pool *pool;
    char *data;
    size_t length, capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t count);
void text_add(Text *text, const char *string);
void text_format_list(Text *text, const char *format, va_list arguments);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2);
/* Adds an item to a list that commas separate. */
void text_add_item(Text *text, const char *item);
/* As UTF-8. */
void text_add_code_point(Text *text, unsigned code);
/* As text in XML or HTML, also between quotes. What XML forbids becomes U+FFFD. */
void text_add_escaped(Text *text, const char *string);
void text_clear(Text *text);
/* Never NULL. */
const char *text_string(const Text *text);

/* Keeps many short strings without a block for each. Start from {.pool = ...}. */
typedef struct {
    Pool *pool;
    char *next;
    size_t room;
} TextStore;

/* Empty if memory ran out, which the pool records. */
const char *text_keep(TextStore *store, const char *string);

/* Equal but for ASCII case, with `_` and `-` alike. */
bool same_name(const char *a, const char *b);
/* The position of `name` in a list that NULL ends, or -1. */
int name_index(const char *const *names, const char *name);
/* Those names, separated by commas. */
const char *join_names(Pool *pool, const char *const *names);
/* Whether `word` is one of the comma-separated `words`, by same_name. */
bool word_in(const char *words, const char *word);
/* Copies the trimmed text up to the next separator and advances; false at the end. */
bool next_item(const char **cursor, char separator, char *item, size_t size);

/* Reads one character of UTF-8 and advances. */
unsigned next_code_point(const char **cursor);

bool starts_with(const char *text, const char *prefix);
/* Whether a path ends in one of the comma-separated extensions, in any case. */
bool has_extension(const char *path, const char *extensions);
/* For messages: "s" unless the count is 1. */
const char *plural(size_t count);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char ascii_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

#endif

#include "engine/registry.h"

#include "engine/common_options.h"

#include <string.h>

const Algorithm *find_algorithm(const char *name)
{
    for (const Algorithm *const *algorithm = ALGORITHMS; *algorithm; algorithm++)
        if (same_name((*algorithm)->name, name))
            return *algorithm;
    return NULL;
}

static size_t add_options(const Option **options, size_t count, const Option *const *more)
{
    for (; *more; more++) {
        size_t i = 0;
        while (i < count && options[i] != *more)
            i++;
        options[i] = *more;
        count += i == count;
    }
    return count;
}

size_t all_options(const Algorithm *algorithm, const Option *options[MAX_OPTIONS])
{
    static const Option *const SURVEY[] = {&CRS,     &OUTPUT_CRS, &TRANSFORMATION,
                                           &COLUMNS, &WHERE,      NULL};
    static const Option *const ALIGNMENT[] = {&TRACK, &CRS, &TRANSFORMATION, NULL};
    static const Option *const POLYGONS[] = {&WHERE, NULL};
    static const Option *const *const BY_INPUT[] = {SURVEY, ALIGNMENT, SURVEY, POLYGONS};
    static const Option *const OUTPUT[] = {&LAYERS, &FORMAT, &OVERWRITE, NULL};
    size_t count = add_options(options, 0, algorithm->options);
    for (const Input *input = algorithm->inputs; input->name; input++)
        count = add_options(options, count, BY_INPUT[input->kind]);
    return add_options(options, count, algorithm->writes_html ? OUTPUT + 2 : OUTPUT);
}

/* Levenshtein's distance; large for long words. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t row[40], length = strlen(b);
    if (length >= COUNT_OF(row))
        return COUNT_OF(row);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (ascii_lower(*a) != b[j - 1]),
                   skipped = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = replaced < skipped ? replaced : skipped;
        }
    }
    return row[length];
}

void suggest(const char *typed, const char *candidate, const char **best)
{
    size_t distance = edit_distance(typed, candidate);
    bool near =
        distance <= 1 + strlen(typed) / 4 || (strlen(typed) >= 3 && strstr(candidate, typed));
    if (near && (!*best || distance < edit_distance(typed, *best)))
        *best = candidate;
}

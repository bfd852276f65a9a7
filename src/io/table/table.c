#include "io/table/table.h"

#include "base/number.h"
#include "io/table/headings.h"

#include <ogr_api.h>
#include <string.h>

bool table_next(Table *table)
{
    if (!table->advance(table))
        return false;
    if (table->pool->failed)
        return FAIL_MEMORY(table->context);
    return table->row % 4096 != 0 || keep_going(table->context, table->fraction);
}

int table_find(const Table *table, const char *keys)
{
    int found = NO_COLUMN, best = 0;
    for (size_t i = 0; i < table->names.count; i++) {
        int rank = heading_rank(keys, heading_of_text(table->names.items[i]).key);
        if (rank >= 0 && (found == NO_COLUMN || rank < best)) {
            found = (int)i;
            best = rank;
        }
    }
    return found;
}

const char *table_headings(const Table *table)
{
    Text list = {.pool = table->pool};
    if (!table->has_header)
        return format_new(table->pool, "numbered 1 to %zu", table->names.count);
    for (size_t i = 0; i < table->names.count && list.length < 400; i++)
        text_add_item(&list, table->names.items[i]);
    return list.length ? list.data : "none";
}

bool table_named_column(const Table *table, const char *name, const char *option, int *column)
{
    double number = 0;
    for (*column = 0; *column < (int)table->names.count; ++*column)
        if (same_name(table->names.items[*column], name))
            return true;
    if (parse_number(name, &number) && number >= 1 && number <= (double)table->names.count)
        *column = (int)number - 1;
    else
        *column = table_find(table, heading_of_text(name).key);
    return *column != NO_COLUMN ||
           FAIL(table->context,
                "--%s names the column \"%s\", which is not there. The columns are: %s", option,
                name, table_headings(table));
}

const char *table_text(const Table *table, int column)
{
    if (column == NO_COLUMN)
        return "";
    if (table->feature)
        return OGR_F_GetFieldAsString(table->feature, column);
    return (size_t)column < table->cells.count ? table->cells.items[column] : "";
}

bool table_number(const Table *table, int column, double *value)
{
    *value = NAN;
    if (column == NO_COLUMN)
        return true;
    if (table->feature &&
        OGR_Fld_GetType(OGR_F_GetFieldDefnRef(table->feature, column)) == OFTReal) {
        if (OGR_F_IsFieldSetAndNotNull(table->feature, column))
            *value = OGR_F_GetFieldAsDouble(table->feature, column);
        return true;
    }
    const char *text = table_text(table, column);
    if (parse_number(text, value) || !*text ||
        word_in("-,null,n/a,na,\xE2\x80\x93,\xE2\x80\x94", text))
        return true;
    if (*table->names.items[column])
        return FAIL_AT_ROW(
            table, "\"%.60s\" in the column \"%s\" is not a number; correct it or delete the %s",
            text, table->names.items[column], table->row_word);
    return FAIL_AT_ROW(table, "\"%.60s\" in column %d is not a number; correct it or delete the %s",
                       text, column + 1, table->row_word);
}

void set_row_failure(const Table *table, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    set_failure(table->context, TA_ERROR_INPUT, "%s %zu: %s", table->row_word, table->row, message);
}

const char *join_keys(Pool *pool, const char *const *keys, size_t count)
{
    Text all = {.pool = pool};
    for (size_t i = 0; i < count; i++)
        text_add_item(&all, keys[i]);
    return text_string(&all);
}

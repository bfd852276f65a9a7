#include "report/records.h"

#include <string.h>

void records_begin(Records *records, const Layer *layer)
{
    Record record = {.layer = layer};
    while (layer->fields[record.width].name)
        record.width++;
    (void)LIST_PUSH(records->store.pool, records->layers, record);
}

void records_add(Records *records, const Value *values, const Vec *points, size_t count)
{
    Pool *pool = records->store.pool;
    if (pool->failed)
        return;
    Record *record = &records->layers.items[records->layers.count - 1];
    if (!LIST_RESERVE(pool, record->values, (record->count + 1) * record->width))
        return;
    Value *row = &record->values.items[record->count * record->width];
    memcpy(row, values, record->width * sizeof *row);
    for (size_t i = 0; i < record->width; i++) {
        if (record->layer->fields[i].type != FIELD_TEXT || !row[i].text)
            continue;
        const char *above = record->count ? (row - record->width)[i].text : NULL;
        row[i].text = above && strcmp(above, row[i].text) == 0
                          ? above
                          : text_keep(&records->store, row[i].text);
    }
    record->count++;
    for (size_t i = 0; i < count && record->layer->geometry == GEOMETRY_LINE; i++)
        (void)LIST_PUSH(pool, record->vertices, points[i]);
    if (record->layer->geometry == GEOMETRY_LINE)
        (void)LIST_PUSH(pool, record->ends, record->vertices.count);
}

const Record *find_record(const Records *records, const char *layer)
{
    static const Record NONE = {0};
    for (size_t i = 0; i < records->layers.count; i++)
        if (strcmp(records->layers.items[i].layer->name, layer) == 0)
            return &records->layers.items[i];
    return &NONE;
}

int record_column(const Record *record, const char *field)
{
    for (size_t i = 0; i < record->width; i++)
        if (*record->layer->fields[i].name == *field &&
            strcmp(record->layer->fields[i].name, field) == 0)
            return (int)i;
    return -1;
}

double record_number(const Record *record, size_t row, const char *field)
{
    int column = record_column(record, field);
    return column < 0 ? NAN : record->values.items[row * record->width + (size_t)column].number;
}

const char *record_text(const Record *record, size_t row, const char *field)
{
    int column = record_column(record, field);
    const char *text =
        column < 0 ? NULL : record->values.items[row * record->width + (size_t)column].text;
    return text ? text : "";
}

bool record_says(const Record *record, size_t row, const char *field, const char *text)
{
    return strcmp(record_text(record, row, field), text ? text : "") == 0;
}

size_t count_rows(const Record *record, const char *field, const char *text)
{
    size_t count = 0;
    for (size_t row = 0; row < record->count; row++)
        count += record_says(record, row, field, text);
    return count;
}

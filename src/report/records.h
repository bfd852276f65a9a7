/* The rows of a run's layers, kept for its report. */
#ifndef TA_REPORT_RECORDS_H
#define TA_REPORT_RECORDS_H

#include "base/layer.h"
#include "base/text.h"
#include "geometry/vec.h"

typedef struct {
    const Layer *layer;
    size_t width, count;
    LIST(Value) values;
    /* Of a line layer: row i is drawn from vertex ends[i - 1], or 0, up to ends[i]. */
    LIST(Vec) vertices;
    LIST(size_t) ends;
} Record;

/* Start from {.store = {.pool = ...}}. The pool records a failure. */
typedef struct {
    TextStore store;
    LIST(Record) layers;
} Records;

void records_begin(Records *records, const Layer *layer);
void records_add(Records *records, const Value *values, const Vec *points, size_t count);

/* One without rows if the run has no such layer. */
const Record *find_record(const Records *records, const char *layer);

/* -1 if there is none. */
int record_column(const Record *record, const char *field);

/* NaN and "" where the field or its value is missing. */
double record_number(const Record *record, size_t row, const char *field);
const char *record_text(const Record *record, size_t row, const char *field);
bool record_says(const Record *record, size_t row, const char *field, const char *text);
size_t count_rows(const Record *record, const char *field, const char *text);

#endif

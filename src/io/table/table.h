/* Rows of named cells, perhaps with a geometry: one view of text files, spreadsheets, receiver
 * logs and OGR layers. */
#ifndef TA_IO_TABLE_TABLE_H
#define TA_IO_TABLE_TABLE_H

#include "geometry/vec.h"
#include "io/crs/crs.h"
#include "io/gdal_session.h"

#define MAX_COLUMNS 1000 /* more means that the delimiter was misjudged */
#define NO_COLUMN (-1)

typedef struct {
    /* Comma-separated keys of the headings that the reader knows, which tell a header row from a
     * title and pick the likeliest sheet. */
    const char *headings;
    const char *layers; /* comma-separated names of the layers to prefer */
    const char *where;  /* an OGR SQL condition, or NULL */
    int dimension;      /* of the geometry to prefer: 0 points, 1 lines, 2 polygons */
} TableRequest;

/* The keys of all of a reader's columns, for `headings`. */
const char *join_keys(Pool *pool, const char *const *keys, size_t count);

typedef LIST(const char *) Cells;

typedef struct Table {
    Context *context;
    Pool *pool;
    Cells names; /* empty strings where there is no header */
    Cells units; /* of a row of units under the header; may be fewer than the names */
    bool has_header, has_geometry;
    bool has_own_columns; /* named by the reader of an instrument's file, not by the user */
    bool is_drawing;      /* CAD, whose lines and points may be mixed with anything */
    bool decimal_comma;   /* the comma is taken for the decimal sign, and not the point */
    bool is_sign_sure;    /* numbers with three decimals show that, and its delimiter does not speak
                             against it */
    Crs crs;
    size_t row;           /* as the user sees it */
    const char *row_word; /* "line", "row" or "feature" */
    double fraction;      /* read so far */
    Cells cells;          /* of a text table */
    void *feature;        /* OGRFeatureH of a layer */
    void *geometry;       /* OGRGeometryH of the row, or NULL */
    void *layer;          /* OGRLayerH, if there is one */
    /* Rows from the start, to judge the columns of a text table by. */
    LIST(Cells) preview;
    bool is_previewed_whole;
    bool (*advance)(struct Table *table);
    void *state;
} Table;

/* False at the end or on failure, which the context tells apart. */
bool table_next(Table *table);

/* The likeliest column with one of the comma-separated keys, or NO_COLUMN. */
int table_find(const Table *table, const char *keys);
/* The column that the user names, by heading or by number from 1. */
bool table_named_column(const Table *table, const char *name, const char *option, int *column);
/* For messages: the headings, separated by commas. */
const char *table_headings(const Table *table);

/* Empty for NO_COLUMN and for a missing value. Lasts until the next call. */
const char *table_text(const Table *table, int column);
/* NaN for NO_COLUMN and for a missing value; fails on anything else that is no number. */
bool table_number(const Table *table, int column, double *value);

void set_row_failure(const Table *table, const char *format, ...) PRINTF_LIKE(2);
#define FAIL_AT_ROW(table, ...) (set_row_failure(table, __VA_ARGS__), false)

/* The kinds of table, for table_open. */
bool text_table_open(Table *table, const char *path, const TableRequest *request);
bool text_table_from(Table *table, Text text, const TableRequest *request);
bool sheet_table_open(Table *table, Source source, const TableRequest *request);
bool layer_table_open(Table *table, Source source, const TableRequest *request);
bool filter_table(Table *table, const char *where);

#endif

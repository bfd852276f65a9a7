/* Where an algorithm's layers go. */
#ifndef TA_ALGORITHMS_OUTPUT_H
#define TA_ALGORITHMS_OUTPUT_H

#include "algorithms/documents.h"
#include "io/layer_output.h"
#include "report/report.h"

#define MAX_OUTPUT_ROWS 200000000

typedef struct {
    const Layer *layer;
    const char *path;
    size_t rows;
} Written;

typedef struct {
    Staging *staging;
    SideFiles side_files;
    Document document;
    LayerOutput *layers;        /* NULL if the output is a document */
    LIST(const Layer *) wanted; /* the first goes to the target itself */
    LIST(Written) written;
    Report *report;   /* or NULL */
    Messages covered; /* see cover_warnings */
    /* The layer and the row being made. */
    const Layer *layer;
    bool is_stored; /* and not only reported */
    size_t expected, rows, filled;
    Value values[MAX_FIELDS];
} Output;

/* Checks all that can be known before the work is done. */
bool output_open(Run *run, const char *target);
bool output_commit(Run *run);

/* For the output or for a report. */
bool wants_layer(const Run *run, const Layer *layer);
bool check_row_count(Run *run, const Layer *layer, size_t rows);

/* Rows follow, each as the values of all fields in their order and then one end_ call. */
bool begin_layer(Run *run, const Layer *layer, size_t expected_rows);
void put_number(Run *run, double value);
void put_numbers(Run *run, size_t count, const double *values);
void put_text(Run *run, const char *value);
void put_position(Run *run, Vec point);
bool end_row(Run *run, Geometry geometry);
bool end_point(Run *run, Vec point);

#define NO_GEOMETRY ((Geometry){0})

#define TRACK_FIELD                                                                                \
    {                                                                                              \
        "track", FIELD_TEXT, NULL, "The track's name, where there are several."                    \
    }
#define STATION_FIELD                                                                              \
    {                                                                                              \
        "station", FIELD_REAL, "m", "Distance along the track."                                    \
    }
#define KILOMETRAGE_FIELD                                                                          \
    {                                                                                              \
        "kilometrage", FIELD_TEXT, NULL, "The station as 12+345.67, after any station equations."  \
    }
#define POSITION_FIELDS                                                                            \
    {"easting", FIELD_REAL, "m", "In the working CRS."},                                           \
    {                                                                                              \
        "northing", FIELD_REAL, "m", "In the working CRS."                                         \
    }
#define AZIMUTH_FIELD                                                                              \
    {                                                                                              \
        "azimuth", FIELD_REAL, "deg", "Clockwise from grid north."                                 \
    }

#endif

/* Where an algorithm's layers go. */
#ifndef TA_ENGINE_OUTPUT_H
#define TA_ENGINE_OUTPUT_H

#include "engine/documents.h"

#define MAX_OUTPUT_ROWS 200000000 /* two for each point of the largest survey */

/* Checks all that can be known before the work is done. */
bool output_open(Run *run, const char *target);
/* Ends the layers, so that all there is to say of them is known. */
bool output_close(Run *run);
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

/* Two columns of coordinates: their unit, how they spell an angle, and their cells. */
#ifndef TA_IO_SURVEY_COORDINATE_PAIR_H
#define TA_IO_SURVEY_COORDINATE_PAIR_H

#include "io/survey/columns.h"

/* Completes a pair of which the columns and the naming are set. Fails on a unit that is unknown. */
bool describe_pair(const Table *table, const char *path, CoordinatePair *pair);

/* Sets the scales for a CRS, which may be unstated. */
void scale_pair(CoordinatePair *pair, Crs crs);
void report_pair(const Table *table, const char *path, const CoordinatePair *pair, Crs crs);

/* The place in a row of the preview, and what the last digit of its finer coordinate stands for. */
bool parse_previewed(const Table *table, size_t row, const CoordinatePair *pair, Vec *at,
                     double *step);

/* The place in the current row, if both of its cells are well formed. */
bool parse_place(const Table *table, const CoordinatePair *pair, Vec *at);
/* Likewise, but NaN for an empty cell, and a failure that names the row for a bad one. */
bool read_place(const Table *table, const CoordinatePair *pair, Vec *at);

#endif

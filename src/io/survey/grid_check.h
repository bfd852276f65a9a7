/* Sets the grid coordinates of a table against the latitudes and longitudes beside them. */
#ifndef TA_IO_SURVEY_GRID_CHECK_H
#define TA_IO_SURVEY_GRID_CHECK_H

#include "io/survey/columns.h"

#define LARGEST_DATUM_SHIFT 1000.0 /* m; a larger miss is a wrong grid or a wrong order */

typedef struct {
    Vec grid; /* in the unit of its heading */
    Vec degrees;
} TwinPlace;

/* The first rows that have both. */
typedef struct {
    CoordinatePair grid;
    LIST(TwinPlace) places;
    double grid_rounding, degree_rounding; /* m by which the last digit may move a point */
} TwinPlaces;

bool gather_twins(const Table *table, CoordinatePair grid, CoordinatePair degrees,
                  TwinPlaces *twins);

/* In metres; infinite where the grid's values have no place in the CRS. */
typedef struct {
    double usual, worst;
    bool is_swapped; /* the first column is the northing */
} GridMiss;

/* For the better of the orders that the headings allow. The degrees may be on WGS 84 or on the
 * grid's own datum. */
bool measure_miss(Context *context, const TwinPlaces *twins, Crs crs, GridMiss *miss);

/* For a grid with no place on Earth: the most by which a distance from the first point differs,
 * beyond what the scale of a projection explains. */
double distance_miss(const TwinPlaces *twins);

#endif

/* How far the geometry of an elements table lies from what its attributes define. */
#ifndef TA_IO_ALIGNMENT_TABLE_DRAWING_H
#define TA_IO_ALIGNMENT_TABLE_DRAWING_H

#include "geometry/element.h"
#include "io/table/table.h"

/* m: covers a drawing rounded to centimetres, and MapInfo's grid of about two. */
#define DRAWING_SLACK 0.02

/* In metres; both NaN if the row has no geometry, or no place of its own. */
typedef struct {
    double start, most;
} DrawingMiss;

/* Start from {.stated_crs}. */
typedef struct {
    const char *stated_crs; /* --crs, or NULL */
    double unit;            /* m, that the heading of the easting states; or 0 */
    bool has_tried_it;
    Crs stated;          /* once tried */
    Transform to_stated; /* likewise; {0} if there is no way there */
    bool is_reprojected; /* some geometry agrees with its attributes only in that CRS */
} DrawingJudge;

/* Of the table's current row. `element` has NaN for a place that the row leaves out. */
bool measure_drawing(const Table *table, DrawingJudge *judge, const Element *element,
                     DrawingMiss *miss);

#endif

/* Making and applying single operations of PROJ. */
#ifndef TA_IO_CRS_OPERATION_H
#define TA_IO_CRS_OPERATION_H

#include "io/crs/site.h"

/* The CRS as a PJ, with or without its own shift. NULL after a failure. */
void *crs_for_proj(Context *context, Crs crs, bool with_shift);

/* `handle` is a PJ that takes and gives coordinates in the order that the CRSs define. */
CrsOperation operation_between(void *handle, Crs from, Crs to);
CrsOperation operation_inverse(CrsOperation operation);

/* Within one datum. */
bool open_conversion(Context *context, Crs from, Crs to, CrsOperation *operation);
/* To degrees from Greenwich on the CRS's own datum. */
bool open_unprojection(Context *context, Crs from, CrsOperation *operation);

/* Points are `stride` bytes apart. Those that fail become NaN. `epoch` is a year, or 0. */
void operation_apply(CrsOperation operation, double epoch, Vec *first, size_t stride, size_t count);
Vec operation_at(CrsOperation operation, double epoch, Vec point);

/* In metres, roughly, between two nearby places in degrees. */
double distance_in_degrees(Vec a, Vec b);

#endif

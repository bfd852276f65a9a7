/* The operations that the user gives with --transformation. */
#ifndef TA_IO_CRS_GIVEN_SHIFT_H
#define TA_IO_CRS_GIVEN_SHIFT_H

#include "io/crs/site.h"

#define NULL_SHIFT 1e-3 /* m; an operation that does less only renames the datum */

/* Entries such as "EPSG:1644" or "EPSG:2173>EPSG:2177=+proj=pipeline ...", parted by semicolons. */
bool read_given_shifts(Context *context, const char *text);

/* Replaces a shift whose CRSs are set by a given one between the same datums, in either direction.
 * Its name stays NULL if there is none. */
bool find_given_shift(Context *context, DatumShift *shift);

/* How far a shift changes latitude and longitude at the job's site, in metres; NaN if it fails. */
bool measure_shift(Context *context, const DatumShift *shift, double epoch, double *size);

#endif

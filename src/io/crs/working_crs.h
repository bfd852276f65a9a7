/* The CRS that a job works and writes in. */
#ifndef TA_IO_CRS_WORKING_CRS_H
#define TA_IO_CRS_WORKING_CRS_H

#include "io/crs/crs.h"

/* Checks the working CRS that the user asked for, or chooses it if none is stated. */
bool choose_working_crs(Context *context, Crs source, Vec centre, Crs *working);

/* Checks that a later input of a job can be put into the CRS of the first, which is not local. */
bool check_earlier_crs(Context *context, Crs source, Vec centre, Crs working);

/* Whether lengths and angles in a CRS are true enough for track, at a point given in it. */
bool check_usable_at(Context *context, Crs crs, Vec point, bool *is_usable);

/* The EPSG code of the Krovak grid whose axes point the opposite way, or 0. */
int krovak_twin(int code);

#endif

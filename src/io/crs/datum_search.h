/* Finds the best way between two datums that PROJ knows for the job's place. */
#ifndef TA_IO_CRS_DATUM_SEARCH_H
#define TA_IO_CRS_DATUM_SEARCH_H

#include "io/crs/site.h"

/* Completes a shift whose CRSs are set. */
bool search_shift(Context *context, DatumShift *shift);

/* The name of a grid that is not installed and would do better than the shift, or NULL. */
const char *missing_grid(Context *context, const DatumShift *shift);

/* Whether a PJ is meant for a place in degrees, or says nothing of that. */
bool is_meant_for(const JobSite *site, const void *operation, Vec place);

/* The name of a PJ without its projections and changes of axes; empty if nothing is left. */
const char *shift_name(Context *context, const void *operation);

#endif

/* A job's changes of datum: one operation for each pair, chosen once and told to the user. */
#ifndef TA_IO_CRS_DATUMS_H
#define TA_IO_CRS_DATUMS_H

#include "base/json.h"
#include "io/crs/site.h"

/* `transformation` is the text of that option, or NULL. */
bool datums_start(Context *context, const char *transformation, bool is_crs_shared);

/* The job's way between the datums of two CRSs, turned so that it starts on that of `from`. One
 * that must be far out is refused where the results would rest on it, and otherwise warned of. */
bool take_datum_shift(Context *context, Crs from, Crs to, bool results_rest_on_it,
                      DatumShift *shift);

/* Keeps latitude and longitude, as other programs do where they know no shift. It is only for
 * recognising their work, never for results. Neither CRS may be local. */
bool transform_without_shift(Context *context, Crs from, Crs to, Transform *transform);

/* Lists the operations, and fails if the one that the user gave was of no use. */
bool datums_finish(Context *context, Json *json);

#endif

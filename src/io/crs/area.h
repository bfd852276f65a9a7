/* Whether coordinates make sense where they would lie: in their CRS's area, and at the job's site.
 */
#ifndef TA_IO_CRS_AREA_H
#define TA_IO_CRS_AREA_H

#include "io/crs/crs.h"

#define PL2000_ZONE_5 2176 /* its EPSG code; zones 6 to 8 follow */

/* The EPSG code of the PL-2000 zone whose number starts the easting, or 0. */
int pl2000_zone(Vec point);
bool is_in_pl2000(Vec point);
bool is_in_poland(Vec degrees);
bool can_be_degrees(Vec point);
/* For messages, such as "52.230 N, 21.012 E (Poland)". */
const char *describe_place(Pool *pool, Vec degrees);

/* Whether a point, in the CRS, lies in or near the area that the CRS is meant for. */
bool check_within(Context *context, Crs crs, Vec point, bool *within);

/* Records where the job lies, unless an earlier input has. Points are `stride` bytes apart, and may
 * be NaN or wild. */
bool locate_job(Context *context, Crs crs, const Vec *first, size_t stride, size_t count);

typedef enum { ORDER_NEITHER, ORDER_AS_READ, ORDER_SWAPPED, ORDER_EITHER } AxisOrder;

/* Which orders of a point's two coordinates are plausible, in a CRS that is not local. */
bool plausible_orders(Context *context, Crs crs, Vec point, AxisOrder *order);

#endif

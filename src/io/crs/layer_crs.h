/* The CRS of a layer, also in formats that cannot state every one. */
#ifndef TA_IO_CRS_LAYER_CRS_H
#define TA_IO_CRS_LAYER_CRS_H

#include "io/crs/crs.h"

/* `layer` is an OGRLayerH. Its column "crs" counts only where the format explains the difference,
 * since a reprojection leaves that column as it was. */
bool find_layer_crs(Context *context, const char *driver, void *layer, Crs *crs);

/* What a reader gets of a CRS that is stored in a MapInfo file; unstated if nothing. */
bool crs_through_mapinfo(Context *context, Crs crs, Crs *stored);

/* A corner of the first geometry of an OGRLayerH; NaN if it has none. */
Vec first_position(void *layer);

#endif

/* The order in which a layer's geometry comes from GDAL. */
#ifndef TA_IO_CRS_LAYER_ORDER_H
#define TA_IO_CRS_LAYER_ORDER_H

#include "io/crs/crs.h"
#include "io/gdal_session.h"

/* Whether the coordinates of an OGRLayerH in `crs` must change places to be (east, north). Fails
 * where the file leaves that open and both orders are plausible. */
bool find_layer_order(Context *context, Source source, const char *driver, void *layer, Crs crs,
                      bool *swap);

#endif

/* The order in which a layer's geometry comes from GDAL. */
#ifndef TA_IO_CRS_LAYER_ORDER_H
#define TA_IO_CRS_LAYER_ORDER_H

#include "io/crs/crs.h"
#include "io/gdal_session.h"

typedef enum {
    GML_DEFINITE, /* a URN or an address, whose order GDAL knows */
    GML_SHORT_2,  /* EPSG:2180 in GML 2, which has the easting first */
    GML_SHORT_3   /* the same in GML 3, where programs differ */
} GmlNaming;

/* By the first srsName, which in a cadastral file may follow megabytes of other objects. */
GmlNaming gml_naming(const char *path);

/* Whether the coordinates of an OGRLayerH in `crs` must change places to be (east, north). Fails
 * where the file leaves that open and both orders are plausible. */
bool find_layer_order(Context *context, Source source, const char *driver, void *layer, Crs crs,
                      bool *swap);

#endif

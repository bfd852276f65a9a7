/* Copies a layer from one of GDAL's datasets to another. */
#ifndef TA_IO_OUTPUT_COPYING_H
#define TA_IO_OUTPUT_COPYING_H

#include "base/context.h"

/* `layer` is an OGRLayerH and `dataset` a GDALDatasetH, whose transaction, if any, is the caller's.
 * False after a cancellation, or with GDAL's reason. */
bool try_copy_layer(Context *context, void *layer, void *dataset, const char *const *options);

#endif

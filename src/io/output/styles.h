/* QGIS styles, kept inside a GeoPackage so that it opens styled without the plugin. */
#ifndef TA_IO_OUTPUT_STYLES_H
#define TA_IO_OUTPUT_STYLES_H

#include "base/layer.h"

#include <stdbool.h>

/* `dataset` is a GDALDatasetH. */
bool try_store_styles(void *dataset, const Layer *const *layers, size_t count);

#endif

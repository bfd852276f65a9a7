/* QGIS styles, kept inside a GeoPackage so that it opens styled without the plugin. */
#ifndef TA_IO_OUTPUT_STYLES_H
#define TA_IO_OUTPUT_STYLES_H

#include "base/layer.h"

#include <stdbool.h>

#define STYLE_MARK "trackaxis" /* the description of a style that we stored */

/* `dataset` is a GDALDatasetH. A default style that the user has stored stays the default. */
bool try_store_styles(void *dataset, const Layer *const *layers, size_t count);

#endif

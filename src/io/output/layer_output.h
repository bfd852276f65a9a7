/* Writes layers through OGR, in any of its formats. */
#ifndef TA_IO_OUTPUT_LAYER_OUTPUT_H
#define TA_IO_OUTPUT_LAYER_OUTPUT_H

#include "base/layer.h"
#include "io/crs/crs.h"
#include "io/output/staging.h"

typedef struct {
    const Vec *points;
    const double *measures; /* of a measured line */
    size_t count;
    const unsigned char *wkb; /* of an area, `count` bytes */
} Geometry;

typedef struct LayerOutput LayerOutput;

/* `format` is the name of an OGR driver, or NULL to go by the target's extension. */
bool layer_output_open(Staging *staging, const char *format, LayerOutput **output);

/* The name of the file that a layer goes to. */
const char *layer_output_file(const LayerOutput *output, const Layer *layer, bool first);

/* Ends the layer before. `expected` is about how many rows will follow. */
bool layer_output_begin(LayerOutput *output, const Layer *layer, bool first, Crs crs,
                        size_t expected);
bool layer_output_row(LayerOutput *output, const Value *values, Geometry geometry);
bool layer_output_close(LayerOutput *output);

#endif

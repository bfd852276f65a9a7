/* Writes layers through OGR, in any of its formats. */
#ifndef TA_IO_OUTPUT_LAYER_OUTPUT_H
#define TA_IO_OUTPUT_LAYER_OUTPUT_H

#include "io/output/layer_rows.h"
#include "io/output/package.h"

typedef struct LayerOutput LayerOutput;

/* `format` is the name of an OGR driver, or NULL to go by the target's extension. `known` are the
 * layers of every algorithm, by which ours are told from the user's. */
bool layer_output_open(Staging *staging, const char *format, LayerList known, LayerList wanted,
                       LayerOutput **output);

/* Fails if the format cannot hold so many. */
bool layer_output_check_rows(const LayerOutput *output, const Layer *layer, size_t rows);

/* The name of the CRS that the format forced on the geometry, or NULL. */
const char *layer_output_drawn_crs(const LayerOutput *output);

/* The name of the file that a layer goes to. */
const char *layer_output_file(const LayerOutput *output, const Layer *layer, bool first);

/* Ends the layer before. `expected` is about how many rows will follow. */
bool layer_output_begin(LayerOutput *output, const Layer *layer, bool first, Crs crs,
                        size_t expected);
bool layer_output_row(LayerOutput *output, const Value *values, Geometry geometry);
bool layer_output_close(LayerOutput *output);

#endif

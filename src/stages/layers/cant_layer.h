/* The layer `cant`. */
#ifndef TA_STAGES_LAYERS_CANT_LAYER_H
#define TA_STAGES_LAYERS_CANT_LAYER_H

#include "engine/output.h"
#include "geometry/alignment.h"

extern const Layer CANT_LAYER;

/* If there is cant. Call it last, so that the other layers have the same places with cant and
 * without. */
bool write_cant(Run *run, const Alignments *alignments);

#endif

/* The layer of station equations and kilometre posts. */
#ifndef TA_STAGES_LAYERS_STATION_LAYER_H
#define TA_STAGES_LAYERS_STATION_LAYER_H

#include "engine/output.h"
#include "geometry/alignment.h"

extern const Layer EQUATIONS_LAYER;

/* Writes the layer if it is wanted and there are any. */
bool write_equations(Run *run, const Alignments *alignments);

#endif

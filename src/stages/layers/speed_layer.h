/* How fast each curve, and the line, can go. */
#ifndef TA_STAGES_LAYERS_SPEED_LAYER_H
#define TA_STAGES_LAYERS_SPEED_LAYER_H

#include "design/limits.h"
#include "engine/run.h"
#include "geometry/alignment.h"

extern const Layer SPEEDS_LAYER;

/* Writes the layer if it is wanted, and gives the ruling speed in the summary. The alignments hold
 * only the cant that was given, and each has a traffic. */
bool write_speeds(Run *run, const Alignments *alignments, const Traffic *by_track);

#endif

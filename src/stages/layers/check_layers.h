/* The layers that prove an alignment against its limits. */
#ifndef TA_STAGES_LAYERS_CHECK_LAYERS_H
#define TA_STAGES_LAYERS_CHECK_LAYERS_H

#include "geometry/alignment.h"
#include "stages/design/limit_options.h"
#include "stages/layers/speed_layer.h"

extern const Layer CHECKS_LAYER;

/* Writes those that are wanted, and gives the verdict in the summary. Without a traffic they are
 * empty. */
bool write_checks(Run *run, const Alignments *alignments, const Traffic *traffic);

/* Likewise, with a traffic for each alignment, as from take_sections. */
bool write_track_checks(Run *run, const Alignments *alignments, const Traffic *by_track);

/* Likewise, after proposing cant where the alignments have none, which it says. */
bool complete_and_check(Run *run, Alignments *alignments, const Traffic *by_track);

/* Says what is assumed of a track that is not of the standard gauge. */
void warn_of_gauge(Run *run, const Alignments *alignments);

#endif

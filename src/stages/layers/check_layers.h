/* The layers that prove an alignment against its limits. */
#ifndef TA_STAGES_LAYERS_CHECK_LAYERS_H
#define TA_STAGES_LAYERS_CHECK_LAYERS_H

#include "geometry/alignment.h"
#include "stages/design/limit_options.h"

extern const Layer CHECKS_LAYER, SPEEDS_LAYER;

/* Writes those that are wanted, and gives the verdict in the summary. Without a service they are
 * empty. */
bool write_checks(Run *run, const Alignments *alignments, const Traffic *traffic);

/* Likewise, with a traffic for each alignment, as from take_sections. */
bool write_track_checks(Run *run, const Alignments *alignments, const Traffic *by_track);

/* Says what is assumed of a track that is not of the standard gauge. */
void warn_of_gauge(Run *run, const Alignments *alignments);

/* Proposes cant where the alignments have none, and says so. */
bool complete_cant(Run *run, Alignments *alignments, const Traffic *by_track);

#endif

/* A survey that is measured against a given alignment. It need not be one that could be fitted. */
#ifndef TA_STAGES_ALIGNMENT_COMPARISON_STAGE_H
#define TA_STAGES_ALIGNMENT_COMPARISON_STAGE_H

#include "geometry/projection.h"
#include "stages/survey/order_stage.h"

extern const Option MAX_DISTANCE;

/* In the order of the file, with spikes marked where the points follow a track, and the points of a
 * second track unused. Fails unless some point lies beside an alignment, within --max-distance. */
bool take_compared_survey(Run *run, size_t input, const Alignments *alignments, Survey *survey);

#endif

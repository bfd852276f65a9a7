/* The layers that describe an alignment, which every algorithm that makes one writes. */
#ifndef TA_STAGES_LAYERS_ALIGNMENT_LAYERS_H
#define TA_STAGES_LAYERS_ALIGNMENT_LAYERS_H

#include "base/number.h"
#include "engine/output.h"
#include "geometry/alignment.h"
#include "stages/layers/station_layer.h"

extern const Layer ELEMENTS_LAYER, CURVES_LAYER, KEY_POINTS_LAYER, AXIS_LAYER;
#define ALIGNMENT_LAYERS &ELEMENTS_LAYER, &CURVES_LAYER, &KEY_POINTS_LAYER, &AXIS_LAYER

/* Writes those that are wanted, and sums the alignments up. */
bool write_alignments(Run *run, const Alignments *alignments);

/* Ends a row with the drawing of a stretch as its geometry. */
bool end_stretch(Run *run, const Alignment *alignment, double from, double to);

/* NaN for a straight. */
static inline double radius_of(double curvature)
{
    return curvature != 0 ? 1 / curvature : NAN;
}

#endif

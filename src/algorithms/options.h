/* Options that several algorithms share, so that a name means one thing everywhere. */
#ifndef TA_ALGORITHMS_OPTIONS_H
#define TA_ALGORITHMS_OPTIONS_H

#include "algorithms/registry.h"

extern const Option CRS, OUTPUT_CRS, COLUMNS, WHERE, GROUP_BY, TRACK;
extern const Option LAYERS, FORMAT, OVERWRITE;
extern const Option START_STATION, SEED;

extern const Option ANTENNA_HEIGHT;

#endif

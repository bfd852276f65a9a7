/* Options that several algorithms share, so that a name means one thing everywhere. */
#ifndef TA_ENGINE_COMMON_OPTIONS_H
#define TA_ENGINE_COMMON_OPTIONS_H

#include "engine/option.h"

extern const Option CRS, OUTPUT_CRS, TRANSFORMATION, COLUMNS, WHERE, GROUP_BY, TRACK;
extern const Option LAYERS, FORMAT, OVERWRITE;
extern const Option START_STATION, REVERSE, SEED;

#define DEFAULT_MAX_GAP 350.0 /* m; that of the option */

extern const Option ANTENNA_HEIGHT, MAX_GAP;

#endif

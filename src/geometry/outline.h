/* Points in order along a line or a boundary. */
#ifndef TA_GEOMETRY_OUTLINE_H
#define TA_GEOMETRY_OUTLINE_H

#include "base/pool.h"
#include "geometry/vec.h"

typedef LIST(Vec) Outline;

#endif

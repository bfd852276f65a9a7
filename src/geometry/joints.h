/* The names and places of an alignment's joints. */
#ifndef TA_GEOMETRY_JOINTS_H
#define TA_GEOMETRY_JOINTS_H

#include "geometry/alignment.h"

typedef struct {
    const char *english; /* T tangent, S spiral, C circular curve: TS, SC, CS, ST and so on */
    const char *polish;  /* a transition begins (PKP) at its flatter end */
} JointLabel;

/* The joint before an element; `index` may be the count, for the end. */
JointLabel joint_label(const Alignment *alignment, size_t index);
double joint_station(const Alignment *alignment, size_t index);

/* Its station; both ends count. It needs no index. */
double nearest_joint(const Alignment *alignment, double station);

#endif

/* Explains why a realignment cannot be made. */
#ifndef TA_REALIGN_CONFLICTS_H
#define TA_REALIGN_CONFLICTS_H

#include "realign/realignment.h"

/* Always fails: with what gives way, where and by how much, and with what would fit. */
bool fail_with_conflicts(Context *context, const Realignment *task, const Realigned *result,
                         const Constraints *constraints);

#endif

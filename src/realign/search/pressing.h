/* Makes the edits that a stricter slew limit would call for. */
#ifndef TA_REALIGN_SEARCH_PRESSING_H
#define TA_REALIGN_SEARCH_PRESSING_H

#include "realign/solver/sketch.h"

/* Of a solved line, whose limits are afterwards as they were. If it is changed, it must be settled
 * again, and may then be better or worse. */
bool press_closer(Context *context, Pool *pool, Sketch *line, bool keeps_sequence,
                  bool *is_changed);

#endif

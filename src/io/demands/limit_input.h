/* Reads a limit set: one that is built in, by name, or the user's own file. */
#ifndef TA_IO_DEMANDS_LIMIT_INPUT_H
#define TA_IO_DEMANDS_LIMIT_INPUT_H

#include "design/limits.h"

/* `conditions` are comma-separated words such as "platform", or NULL. */
bool read_limit_set(Context *context, const char *name, const char *conditions, LimitSet *set);

#endif

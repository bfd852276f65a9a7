/* Saying how the value of an option was read, where it could mean two things. */
#ifndef TA_ENGINE_NUMBER_ECHO_H
#define TA_ENGINE_NUMBER_ECHO_H

#include "base/context.h"
#include "engine/option.h"

/* Notes that 2,5 is a list of two, and that 1.200 is not 1200. Refuses 1,200 in a list that
 * semicolons part. `values` are what `text` was read as. */
bool echo_numbers(Context *context, const Option *option, const char *text, const double *values,
                  size_t count);

#endif

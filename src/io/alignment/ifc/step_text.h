/* The strings of an ISO 10303-21 file, with their escapes. */
#ifndef TA_IO_ALIGNMENT_IFC_STEP_TEXT_H
#define TA_IO_ALIGNMENT_IFC_STEP_TEXT_H

#include "base/text.h"

/* A value as UTF-8; empty if it is no string, or NULL. */
const char *step_text(Pool *pool, const char *value);

void step_add_text(Text *text, const char *string);

#endif

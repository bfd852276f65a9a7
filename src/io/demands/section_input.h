/* Reads a table of speeds and conditions by section. */
#ifndef TA_IO_DEMANDS_SECTION_INPUT_H
#define TA_IO_DEMANDS_SECTION_INPUT_H

#include "design/sections.h"

/* A blank speed is NaN, the conditions are the row's own, and no row has a set yet. */
bool read_sections(Context *context, const char *input, StatedSections *sections);

#endif

/* Reads the constraints of a realignment, from a layer or a table of stations. */
#ifndef TA_IO_DEMANDS_CONSTRAINT_INPUT_H
#define TA_IO_DEMANDS_CONSTRAINT_INPUT_H

#include "design/constraint.h"
#include "io/crs/crs.h"

/* Appends them, in the working CRS. */
bool read_constraints(Context *context, const char *input, Crs working, Constraints *constraints);

#endif

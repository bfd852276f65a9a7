/* A table of design values, a row per vertex, with the headings of the layer curves. */
#ifndef TA_IO_ALIGNMENT_CURVES_INPUT_H
#define TA_IO_ALIGNMENT_CURVES_INPUT_H

#include "base/context.h"

typedef struct {
    double radius, lengths[2], cant;
    const char *shapes[2];
} CurveRow;

/* Fills the rows that the table has; the others, and empty cells, stay as they are. */
bool read_curve_table(Context *context, const char *input, CurveRow *rows, size_t count);

#endif

/* Reads what the user says of a track before it is fitted, from a table or any layer. */
#ifndef TA_IO_DEMANDS_HINT_INPUT_H
#define TA_IO_DEMANDS_HINT_INPUT_H

#include "geometry/outline.h"
#include "geometry/vec.h"
#include "io/crs/crs.h"

typedef enum { HINT_STRAIGHT, HINT_ARC, HINT_IGNORE } HintKind;

typedef enum {
    PLACED_BY_STATIONS, /* `from` and `to`, which may be equal */
    PLACED_BY_NAMES,    /* of the first and the last surveyed point */
    PLACED_BY_POINT,
    PLACED_BY_LINE,
    PLACED_BY_AREA
} HintPlacing;

typedef struct {
    const char *label; /* for messages: its row, and its name if it has one */
    HintKind kind;
    double radius; /* of an arc as it was typed, or NaN */
    HintPlacing placing;
    double from, to;
    const char *point_names[2];
    /* In the working CRS. An area's rings are closed, and parted by a vertex at NaN. */
    Outline outline;
    const char *track; /* or NULL */
} Hint;

typedef LIST(Hint) Hints;

/* A multi-part geometry gives a hint for each of its points, lines or polygons. */
bool read_hints(Context *context, const char *input, Crs working, Hints *hints);

#endif

/* Dead reckoning through a tunnel, from heading and distance. */
#ifndef TA_SURVEY_RECKONING_H
#define TA_SURVEY_RECKONING_H

#include "survey/track.h"

typedef struct {
    const double *headings; /* by record: degrees clockwise from north, or NaN */
    const double
        *distances; /* by record, m: an odometer's readings, or the steps from the row before */
    /* Turns a step on the ground into one on the grid, as a complex factor. */
    Vec (*to_grid)(const void *data, Vec at);
    const void *data;
} Instruments;

typedef struct {
    uint32_t first, last; /* records */
    size_t count;
    double length;     /* m */
    double misclosure; /* m; NaN where there is a fix at one end only */
} Reckoned;

typedef LIST(Reckoned) Reckonings;

/* Places the points that are at NaN or poorly fixed, in the order of the file, where the
 * instruments cover them. Returns false if memory ran out. */
bool reckon(Pool *pool, Track *track, const Instruments *instruments, Reckonings *reckonings);

#endif

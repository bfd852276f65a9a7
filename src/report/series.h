/* The data of a report's diagrams. */
#ifndef TA_REPORT_SERIES_H
#define TA_REPORT_SERIES_H

#include "base/sorting.h"
#include "report/page.h"

/* Points as (abscissa, value). */
typedef LIST(Vec) Series;

/* A field against another, over the rows of one track that are used and, if `key` is not NULL, have
 * that value in it. */
typedef struct {
    const char *layer, *abscissa, *field;
    double scale;
    const char *group, *track; /* the field that names the track, and its name */
    const char *key;
    double key_value;
} Selection;

/* In order of abscissa. */
Series select_series(const Page *page, Selection selection);

typedef LIST(Keyed) RowOrder;

/* The runs over a track, as `index`, from the one with most points. None if it has only one. */
RowOrder runs_by_size(const Page *page, const char *track);

/* Curvature in 1/km by the moving chord, at the slews of a track's largest run. Empty if they
 * follow no track. */
bool chord_series(const Page *page, const char *track, Series *series, double *chord);

/* Keeps the least and the greatest value in each of so many equal spans, so that no peak is lost,
 * and marks gaps with NaN. */
Series thin_series(Pool *pool, Series series, size_t spans);

#endif

/* The size of a survey's error, place by place. */
#ifndef TA_SURVEY_SCATTER_H
#define TA_SURVEY_SCATTER_H

#include <stddef.h>

/* Replaces each of `sizes`, the magnitudes of errors in order along a track, by the standard
 * deviation around it. That is `usual` unless the neighbourhood clearly differs. At the edge of a
 * noisy stretch the noisy side counts. NaN marks a place that gives no evidence.
 * `spacing` is the usual distance between places, m. */
void local_scatter(float *sizes, size_t count, double usual, double spacing);

#endif

/* The error of a drawn line. Its vertices are few and each was put there on purpose, so none is
 * rejected, and what they cannot tell is taken from how maps are made. */
#ifndef TA_FIT_DRAWN_DRAWN_ERROR_H
#define TA_FIT_DRAWN_DRAWN_ERROR_H

#include "geometry/projection.h"
#include "levels/noise.h"
#include "survey/track.h"

#define DRAWN_REACH 1.0         /* m; a vertex farther from the alignment has been missed */
#define USUAL_VERTEX_ERROR 0.15 /* m, traced on an orthophoto */

/* Whether it has too few to show a transition, or its own error. */
bool has_few_vertices(const Track *track);

/* What to assume before the first fit, m. It is small for a line that was computed. */
double first_vertex_error(const Track *track);

/* An estimate from `freedom` spare vertices, drawn towards the usual error if they are few. */
Noise believable_noise(Noise estimate, double freedom);

/* Limits a noise and the samples' scales, so that a line judged by them follows the drawing. */
Noise following_noise(Noise noise, Samples *samples);

/* Sets the share of the filled points, whose weight is absolute, for vertices with this error. */
void weigh_filling(Track *track, double white);

/* Gives more weight to the vertices that the line misses, and returns whether there are any. */
bool insist_on_missed(Track *track, const Foot *feet);

#endif

/* What cleaning means for a track that was given as a line. */
#ifndef TA_SURVEY_DRAWING_DRAWN_CLEANING_H
#define TA_SURVEY_DRAWING_DRAWN_CLEANING_H

#include "survey/cleaning/clean.h"

/* Takes out the filled points. A receiver's log that was saved as a line is a survey like any
 * other, so its points also cease to be `drawn`. */
bool bare_vertices(Context *context, Track *track);

/* As clean_track, for the bare vertices of a drawing. It rejects none, and fills the track. */
bool accept_drawing(Context *context, Track *track, Cleaned *cleaned);

/* The error of a vertex by the median of their roughness, m; NaN if they are too few to tell. */
double vertex_roughness(const Track *track);

#endif

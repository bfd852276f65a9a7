/* The stops and spikes of a run that was saved as a line. They are no corners of the track. */
#ifndef TA_SURVEY_DRAWING_STRAYS_H
#define TA_SURVEY_DRAWING_STRAYS_H

#include "survey/track.h"

/* How many of the vertices after `index` in one line say nothing of where the line goes. */
size_t count_strays(const Track *line, size_t index);

#endif

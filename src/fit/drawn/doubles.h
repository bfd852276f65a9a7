/* Where two drawn lines meet, each has a vertex. The fit sees one, so that it is the same however
 * the track is cut into lines. */
#ifndef TA_FIT_DRAWN_DOUBLES_H
#define TA_FIT_DRAWN_DOUBLES_H

#include "fit/track_fit.h"
#include "survey/drawing/linework.h"

/* As fit_drawn. The track gets new points, among which are all its vertices in their order. */
bool fit_without_doubles(Context *context, Track *track, const Linework *linework,
                         const FitOptions *options, TrackFit *fit);

/* `places` has the new index of each point, and of the end. */
void move_section(Section *section, const size_t *places);

#endif

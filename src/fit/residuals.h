/* The surveyed points set against a fitted alignment. */
#ifndef TA_FIT_RESIDUALS_H
#define TA_FIT_RESIDUALS_H

#include "geometry/projection.h"
#include "survey/track.h"

/* Fewer used points cannot tell their own error from the line's. */
#define LEAST_REVIEWED 13

/* Each foot is sought from the last used point's, so a line may cross itself. */
void project_track(const Track *track, Vec origin, const Alignment *alignment, Foot *feet);

/* Rejects points that stand out from their neighbours' offsets, and takes back rejected ones that
 * agree with them, by the noise and the spacing around each. An offset that its neighbours share is
 * the track's, and stays. Sets `noise` to the white noise of a point, if there are enough to tell.
 */
bool review_points(Context *context, Track *track, const Foot *feet, double wander, double *noise);

#endif

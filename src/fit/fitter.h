/* One line while it is being fitted, and the steps that its stages share. */
#ifndef TA_FIT_FITTER_H
#define TA_FIT_FITTER_H

#include "fit/part.h"
#include "levels/search.h"

#define ROUGH_PRECISION 0.05 /* in the sum of squares; enough to search on from */

typedef struct {
    Context *context;
    Pool *pool;
    Pool alignment_pool; /* of the line's alignment, which is rebuilt often */
    Track *track;
    const FitOptions *options;
    Foot *feet;
    PartFit *line;
    Vec origin; /* of the local frame that the plan and the samples are in */
    LevelSearch search;
    Noise cautious; /* that standard errors rest on */
} Fitter;

/* Fits the plan in true geometry, and rebuilds the alignment. */
bool fitter_adjust(Fitter *fitter, double precision);

/* Makes the line run from the first used point's foot to the last one's. */
bool fitter_set_ends(Fitter *fitter);

/* Sets the points against the alignment, reviews them, and condenses them anew. */
bool fitter_resample(Fitter *fitter);

/* Likewise, but the samples keep the scales that their places had. */
bool fitter_resample_alike(Fitter *fitter);

#endif

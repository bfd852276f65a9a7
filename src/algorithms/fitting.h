/* Fitting a survey's tracks, for the algorithms that start from it. */
#ifndef TA_ALGORITHMS_FITTING_H
#define TA_ALGORITHMS_FITTING_H

#include "algorithms/arranging.h"
#include "fit/as_drawn.h"

#define DEFAULT_MAX_GAP 350.0 /* m; that of the option */

extern const Option FITTED_SHAPE, TOLERANCE, MAX_GAP;
extern const Layer STRETCHES_LAYER, SOURCES_LAYER;

typedef struct {
    Survey survey;
    FitOptions options;
    TrackFit *tracks; /* without parts where a track is left out */
    Linework linework;
    AsDrawn *as_drawn; /* by track */
} Fitting;

/* Fits `fitting->survey`, and names the alignments. */
bool fit_survey(Run *run, Fitting *fitting);
bool fit_survey_around(Run *run, Fitting *fitting, PlacedHints hints);

/* The alignments of all parts of all tracks. */
bool fitted_alignments(Run *run, const Fitting *fitting, Alignments *alignments);

/* Both write their layer if it is wanted, and add to the summary. */
bool write_fitted_slews(Run *run, const Fitting *fitting);
bool write_stretches(Run *run, const Fitting *fitting);

/* Writes its layer if it is wanted and the survey is drawn lines. */
bool write_sources(Run *run, const Fitting *fitting);

#endif

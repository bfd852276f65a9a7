/* One unbroken alignment with what it was fitted from, and the options of a fit. */
#ifndef TA_FIT_PART_H
#define TA_FIT_PART_H

#include "fit/hints.h"
#include "fit/plan_samples.h"
#include "levels/noise.h"

typedef struct {
    Shape shape;
    bool choose_shape;
    double tolerance; /* m; NaN to go by the noise */
    double max_gap;   /* m; a longer gap is bridged only where the geometry determines it */
    double start_station;
    PlacedHints hints;
    const Alignments *stored; /* among which an earlier fit may be; or NULL */
} FitOptions;

typedef struct {
    LevelPlan plan;      /* in the working CRS; fit_part gives stations from 0 */
    Alignment alignment; /* the same, with evidence */
    Samples samples;
    Places places;          /* of the samples */
    double *lateral_errors; /* per sample, at the markers in gaps */
    Noise noise;            /* of the samples */
    double point_noise;     /* white, of one point, m */
    Shape shape;
    bool is_stored; /* it is an earlier fit, and its elements have no doubts marked */
} PartFit;

#endif

/* Normal points a few metres apart, so that the search costs by the kilometre, not by the point.
 *
 * Their `ordinate` is the line developed: the double integral of curvature over station, plus
 * the offset. There a straight, an arc and a clothoid are polynomials of degree 1, 2 and 3, and
 * offsets keep their size, so structure can be searched for without any trigonometry. */
#ifndef TA_LEVELS_SAMPLES_H
#define TA_LEVELS_SAMPLES_H

#include "levels/levels.h"

typedef struct {

    double station, ordinate;
    double offset; /* from the latest line */
    double weight; /* 1 for a usual sample; 0 for one that only marks a place in a gap */
    double scale;  /* of its error, over that where the survey is at its usual best */
    bool filled;   /* it only holds the line near a drawn segment */
} Sample;

/* Whether a sample is evidence of the survey's error, and of the line's accuracy. */
static inline bool sample_is_measured(const Sample *sample)
{
    return sample->weight > 0 && !sample->filled;
}

typedef struct {
    LIST(Sample) list;
    double span;    /* a sample gathers points over this length, m */
    double spacing; /* median, m */
} Samples;

/* The same samples, with the filled ones made markers. */
bool measured_samples(Pool *pool, const Samples *samples, Samples *measured);

/* Whether every scale is 1. */
bool samples_are_steady(const Samples *samples);

/* The first sample at or beyond a station. */
size_t sample_at(const Samples *samples, double station);

#endif

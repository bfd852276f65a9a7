/* Variants of one curve between fixed directions: a radius and two transition lengths, judged by
 * their slews. */
#ifndef TA_REALIGN_CURVE_VARIANTS_H
#define TA_REALIGN_CURVE_VARIANTS_H

#include "design/closure.h"
#include "survey/track.h"

typedef enum { SCORE_PAPER, SCORE_SQUARES, SCORE_MEAN, SCORE_LARGEST, SCORE_COUNT } Score;

typedef struct {
    const Track *track;
    Section points; /* from the first direction's start to the second's end */
    Leg in, out;
    Shape shapes[2];
    Pool *pool; /* records a want of memory */
} CurveSite;

typedef struct {
    double values[3];           /* R, l1 and l2 */
    double scores[SCORE_COUNT]; /* the paper's fitness, then rms, mean and largest slew; infinite if
                                   it does not close */
} Variant;

/* False if the curve does not fit between the directions. */
bool try_close_variant(const CurveSite *site, const double *values, Closure *closure);

/* With the straights to the ends of both directions, and indexed. */
bool variant_alignment(Context *context, Pool *pool, const CurveSite *site, const Closure *closure,
                       Alignment *alignment);

Variant score_variant(const CurveSite *site, const double *values);

/* The best for each score: the swarm's own for the paper's, and polished for the others. */
bool search_variants(Context *context, const CurveSite *site, uint64_t seed,
                     Variant best[SCORE_COUNT]);

#endif

/* The fitter's form of an alignment: levels of constant curvature, joined by ramps. Every
 * sequence of levels has continuous position and direction, so edits cannot break a joint. */
#ifndef TA_FIT_PLAN_H
#define TA_FIT_PLAN_H

#include "geometry/alignment.h"

#define MAX_FITTED_CURVATURE 0.2 /* 1/m */
#define MIN_PART_LENGTH 0.5      /* m, of a level or a ramp that has any */

typedef struct {
    double start, end; /* stations */
    double curvature;
    Shape shape;   /* of the ramp that leads to it */
    bool straight; /* its curvature is held at 0 */
    bool point;    /* it has no length: two ramps meet here, or the line ends in a ramp */
    bool bare;     /* no ramp leads to it */
    bool settled;  /* no edit near it helped */
    bool fixed;    /* its curvature is the user's */
    bool held;     /* the user wants it to cover the two stations below */
    double latest_start, earliest_end;
} Level;

typedef struct {
    LIST(Level) levels;
    Pose origin; /* at the first level's start */
} LevelChain;

static inline double level_length(const Level *level)
{
    return level->end - level->start;
}

/* Of the ramp that leads to a level, which must not be the first. */
static inline double ramp_length(const Level *level)
{
    return level->start - level[-1].end;
}

/* The shape that the ramp to `level[0]` really has: a cubic parabola needs a straight at one end.
 */
Shape ramp_shape(const Level *level);

/* Writes at most 2 count - 1 elements, chained from `origin`, and returns how many. */
size_t levels_to_elements(const Level *levels, size_t count, Pose origin, Element *elements);

bool plan_to_alignment(Context *context, Pool *pool, const LevelChain *plan, Alignment *alignment);

/* Merges neighbouring straights and gives every part its least length, keeping both ends.
 * Returns the new count, or 0 if the parts do not fit. */
size_t levels_tidy(Level *levels, size_t count);

/* Moves the two ends to other stations. */
void plan_set_ends(LevelChain *plan, const Alignment *alignment, double from, double to);

#endif

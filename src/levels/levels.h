/* A line as a function of station: levels of constant curvature, joined by ramps. Every sequence
 * of levels has continuous position and direction, so edits cannot break a joint. */
#ifndef TA_LEVELS_LEVELS_H
#define TA_LEVELS_LEVELS_H

#include "base/context.h"
#include "base/scalar.h"
#include "geometry/shape.h"

/* m, of a level or a ramp that has any length. It is under the spacing of samples, and keeps the
 * solver from dividing by nothing. */
#define MIN_PART_LENGTH 0.5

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

typedef LIST(Level) LevelChain;

static inline double level_length(const Level *level)
{
    return level->end - level->start;
}

/* Of the ramp that leads to a level, which must not be the first. */
static inline double ramp_length(const Level *level)
{
    return level->start - level[-1].end;
}

/* Merges neighbouring straights and gives every part its least length, keeping both ends.
 * Returns the new count, or 0 if the parts do not fit. */
size_t levels_tidy(Level *levels, size_t count, double greatest_curvature);

#endif

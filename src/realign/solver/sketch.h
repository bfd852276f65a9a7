/* A draft with its demands: a whole line, or an excerpt of one. */
#ifndef TA_REALIGN_SOLVER_SKETCH_H
#define TA_REALIGN_SOLVER_SKETCH_H

#include "realign/draft.h"
#include "realign/solver/demands.h"

typedef struct {
    Draft draft;
    Demands demands;
} Sketch;

static inline bool is_sketch_lost(const Sketch *sketch)
{
    return !isnan(sketch->demands.lost_at);
}

/* How far a solved sketch is from what is asked. */
typedef struct {
    size_t failures; /* of the checks at its speed */
    double breach;   /* root of the sum of squares, over slew limits, pins and ties; m */
    double cost;     /* the integral of the squared slew along the track, m^3 */
} Rating;

/* m; a soft bound gives way by less where it can be met, and by more only in a conflict. */
#define LEAST_BREACH 5e-5

static inline bool is_in_conflict(Rating score)
{
    return score.failures > 0 || score.breach > 0;
}

/* Solves it, rounds the values that are not yet round, and solves again. */
bool settle(Context *context, Sketch *sketch);

/* Likewise, but it is lost as soon as it is plain that it will not come below the breach of `bar`,
 * or without one its cost: rounding only adds to both. */
bool settle_below(Context *context, Sketch *sketch, Rating bar);

/* One that is lost has the worst of all. */
bool score_sketch(Context *context, const Sketch *sketch, Rating *score);

/* Which levels and targets of a line an excerpt was taken from. */
typedef struct {
    size_t first, end;
    size_t first_target, end_target;
} Cut;

/* Level `index`, and at least `reach` more on each side. */
Cut cut_around(const Sketch *whole, size_t index, size_t reach);

#define SPARE_LEVELS 2 /* an excerpt has room for so many more */

/* These three return false if memory ran out. Where an excerpt is cut it is free to move, but the
 * level there keeps its values, as it has a neighbour that the excerpt does not see. */
bool take_excerpt(Pool *pool, const Sketch *whole, Cut cut, Sketch *excerpt);
bool copy_sketch(Pool *pool, const Sketch *sketch, Sketch *copy);

/* The line then has a small kink at each cut, until it is solved again. */
bool put_excerpt(Pool *pool, Sketch *whole, Cut cut, const Sketch *excerpt);

#endif

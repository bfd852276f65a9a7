/* The levels of a draft that the solver moves at one time, and their parameters. */
#ifndef TA_REALIGN_SOLVER_PORTION_H
#define TA_REALIGN_SOLVER_PORTION_H

#include "fit/exact_model.h"
#include "realign/draft.h"

#define START_PARAMETERS 2 /* a free start's move aside and its turn, which come first */

/* The model's own parameters are followed by one for each cant that is free. */
typedef struct {
    Model model;
    const Draft *draft;
    size_t first; /* of the draft's levels */
    double cants[MAX_MODEL_LEVELS];
    /* Limits go in bands of radius. Taking those of the tightest curvature lately seen keeps the
     * solver from swinging between two bands. */
    double tightest[MAX_MODEL_LEVELS];
    unsigned char cant_index[MAX_MODEL_LEVELS];
    size_t size; /* of all parameters */
} Portion;

#define PORTION_LEVELS 14 /* enough for several curves beyond those that are kept */
#define MAX_PORTION_LEVELS (PORTION_LEVELS + 2) /* it grows so as not to end at a point */

/* Takes the levels from `first` on, which start at `origin`. Only the line's own start may move. */
void portion_open(Portion *portion, const Draft *draft, size_t first, Pose origin, bool with_cant);

/* `step` has QP_MAX values, of which the one at HELD is 0. */
void portion_move(Portion *portion, const double *step);

static inline bool is_last_portion(const Portion *portion)
{
    return portion->first + portion->model.count == portion->draft->levels.count;
}

/* The line's last level ends abeam of the track's end, at a station that moves with every
 * parameter. So its length is no linear rule. */
static inline bool has_floating_end(const Portion *portion)
{
    size_t count = portion->model.count;
    const Level *last = &portion->model.levels[count - 1];
    return count > 1 && is_last_portion(portion) && last->straight && !last->point;
}

#endif

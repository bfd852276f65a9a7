/* The limits of a speed as inequalities on a window's parameters, in which they are linear. */
#ifndef TA_REALIGN_SPEED_RULES_H
#define TA_REALIGN_SPEED_RULES_H

#include "fit/exact_model.h"
#include "realign/draft.h"

#define RULES_PER_LEVEL 24

/* A model of some stages, with a cant parameter for each after its own. */
typedef struct {
    Model model;
    const Draft *draft;
    size_t first; /* stage */
    double cants[MAX_MODEL_LEVELS];
    /* Limits go in bands of radius. Taking those of the tightest curvature lately seen keeps the
     * solver from swinging between two bands. */
    double tightest[MAX_MODEL_LEVELS];
    unsigned char cant_index[MAX_MODEL_LEVELS];
    size_t size; /* of all parameters */
} Portion;

/* The line's last level ends abeam of the track's end, at a station that moves with every
 * parameter. So its length is no linear rule. */
static inline bool end_floats(const Portion *portion)
{
    size_t count = portion->model.count;
    return count > 1 && portion->first + count == portion->draft->stages.count &&
           portion->model.levels[count - 1].straight && !portion->model.levels[count - 1].point;
}

/* Both return how many they wrote. The first keeps every part's length and every arc's hand. */
size_t shape_rules(const Portion *portion, Inequality *rules);
size_t speed_rules(const Portion *portion, const Traffic *traffic, Inequality *rules);

#endif

/* The limits of a speed as inequalities on a portion's parameters, in which they are linear. */
#ifndef TA_REALIGN_SOLVER_SPEED_RULES_H
#define TA_REALIGN_SOLVER_SPEED_RULES_H

#include "design/limits.h"
#include "realign/solver/portion.h"

#define RULES_PER_LEVEL 24 /* room for both kinds together */

/* Both return how many they wrote. The first keeps every part's length and every arc's hand. */
size_t shape_rules(const Portion *portion, Inequality *rules);
size_t speed_rules(const Portion *portion, const Traffic *traffic, Inequality *rules);

#endif

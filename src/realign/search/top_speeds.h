/* Finds each curve's highest speed. All rise together, so that neighbours share the room. */
#ifndef TA_REALIGN_SEARCH_TOP_SPEEDS_H
#define TA_REALIGN_SEARCH_TOP_SPEEDS_H

#include "realign/solver/sketch.h"

#define SPEED_STEP 5    /* km/h, as line speeds are posted */
#define LOWEST_SPEED 20 /* km/h, the lowest class of track in Id-1 */

/* From a solved line, whose levels have a speed that fits. It must then be settled again. */
bool raise_speeds(Context *context, Pool *pool, Sketch *line, bool keeps_sequence);

/* Takes a step from the nearest curve that has one to spare; false if none has. */
bool try_lower_speed(Sketch *line, double station);

#endif

/* Orders points by where they lie alone, in time n log n. Hairpins and loops are followed. */
#ifndef TA_SURVEY_ORDERING_SPATIAL_ORDER_H
#define TA_SURVEY_ORDERING_SPATIAL_ORDER_H

#include "survey/track.h"

/* The direction is arbitrary. Points that lie on no line keep their order, and `threaded` is then
 * false. */
bool thread_points(Context *context, Track *track, bool *threaded);

/* Puts the points in the order of their keys, given in their present order. False if memory ran
 * out. */
bool sort_points(Pool *pool, Track *track, const double *keys);

#endif

/* The lines that run through a set of points, from their minimum spanning forest. */
#ifndef TA_SURVEY_ORDERING_SKELETON_H
#define TA_SURVEY_ORDERING_SKELETON_H

#include "geometry/neighbours.h"
#include "survey/track.h"

/* Puts the lines one after another into `lines`, without twigs. They are cut at forks and at
 * gaps, where only direction tells what continues what. False if memory ran out. */
bool find_skeleton(Pool *pool, const PointTree *nodes, Track *lines, Sections *pieces);

#endif

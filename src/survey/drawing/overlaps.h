/* Lines that overlap for a stretch, each with vertices of its own. */
#ifndef TA_SURVEY_DRAWING_OVERLAPS_H
#define TA_SURVEY_DRAWING_OVERLAPS_H

#include "survey/drawing/network.h"

/* Where two lines touch all the way from one junction to the next, drops the one with fewer
 * vertices. False if memory ran out. */
bool drop_overlaps(Network *network);

#endif

/* A cant line as a file lists it, and what every reader does to it. */
#ifndef TA_IO_ALIGNMENT_STATED_CANT_H
#define TA_IO_ALIGNMENT_STATED_CANT_H

#include "geometry/cant_ends.h"

#define LEAST_REAL_CANT 0.5 /* mm; a line whose greatest is less is in metres */
/* m: from miniature railways to Brunel's 2140 mm. Anything else is in another unit. */
#define NARROWEST_GAUGE 0.3
#define WIDEST_GAUGE 3.0

/* Whether a point may follow those of the line: it is not before the last by more than rounding. */
bool can_follow(const CantLine *line, double station);

/* Such a point. False if memory ran out. */
bool add_stated_point(Pool *pool, CantLine *line, CantPoint point);

/* Fills in what `kept` leaves unstated; false if the two disagree. */
bool try_merge_forms(TrackForm *kept, TrackForm form);

/* As a magnitude; 0 if there is none. */
double greatest_cant(const CantLine *line);

/* Moves every point that is within `slack` of a joint onto it, in m, once the elements have their
 * stations. False if memory ran out. */
bool gather_cant_at_joints(Pool *pool, Alignment *alignment, double slack);

/* Once the elements have their stations: moves a step, or an end of the cant, onto the joint that
 * it is meant for, and gives a shape to each ramp that has none. */
void settle_cant(Alignment *alignment);

/* Of arcs on which the inner rail is the higher one. `title` names the file and the track. */
void warn_of_adverse_cant(Context *context, const char *title, const Alignment *alignment);

#endif

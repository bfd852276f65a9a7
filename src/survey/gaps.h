/* Tells a hole in a survey from a long step that belongs to its way of working. */
#ifndef TA_SURVEY_GAPS_H
#define TA_SURVEY_GAPS_H

#include "survey/track.h"

#define LEAST_GAP 20.0 /* m; hardly any element can hide in less */
#define GAP_STEPS 5.5  /* of the steps nearby; a surveyor's 50 m after 10 m stays below it */
#define LOST_RUN 3     /* points set aside in a row, that are more than chance */

/* The usual step between used places beyond the used point `from`: after it if `way` is 1, and
 * before it if -1. It is 0 at an end. */
double spacing_beyond(const Track *track, size_t from, int way);

/* The longest step that a survey takes by habit, as a surveyor does on straights, or 0.
 * `spacing` is its usual step. */
double habitual_stride(const Track *track, double spacing);

/* Whether the step between two consecutive used points is a gap. Over all steps of a track, the
 * cost is linear in its points. */
bool is_gap(const Track *track, double stride, size_t before, size_t after);

/* Whether so many points were set aside in a gap of this length that the user must be told. */
bool is_long_loss(size_t points, double length);

#endif

/* What is known of drawn lines besides their vertices. */
#ifndef TA_SURVEY_DRAWING_LINEWORK_H
#define TA_SURVEY_DRAWING_LINEWORK_H

#include "survey/track.h"

typedef struct {
    Vec centre;
    double radius;
} Circle;

typedef struct {
    /* By record: the number of its line, and that of the true arc which it is inside, or 0. */
    const uint32_t *pieces, *arcs;
    const Circle *circles; /* by the number of the arc, less 1 */
    /* A point that is made on a line gets the next record after `records`. This list has, for
     * each, a record of the same line. */
    size_t records;
    LIST(uint32_t) made;
    Pool *pool; /* of that list and of the tracks */
} Linework;

static inline Vec nearest_on_circle(Circle circle, Vec point)
{
    return vec_step(circle.centre, vec_unit(vec_sub(point, circle.centre)), circle.radius);
}

#endif

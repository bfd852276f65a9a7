#include "geometry/substitutes.h"

#define MAX_PARTS 1024 /* bounds the work; a real transition needs a few dozen */

/* It has the part's length and both its headings, and its chord's direction to first order. */
static Element clothoid_for(const Element *element, double from, double length)
{
    Pose start = element_pose(element, from), end = element_pose(element, from + length);
    double turn = end.heading - start.heading,
           chord = vec_turn(vec_from_heading(start.heading), vec_sub(end.point, start.point));
    Element part = element_make(length, (6 * chord - 2 * turn) / length,
                                (4 * turn - 6 * chord) / length, SHAPE_CLOTHOID);
    if (has_inflection(&part) && !has_inflection(element)) {
        int flatter = fabs(part.curvature[1]) < fabs(part.curvature[0]);
        part.curvature[flatter] = 0;
        part.curvature[!flatter] = 2 * turn / length;
    }
    part.start = start.point;
    part.heading = start.heading;
    part.station = element->station + from;
    return part;
}

static bool has_enough_parts(const Element *element, int count)
{
    double length = element->length / count;
    for (int i = 0; i < count; i++) {
        Element part = clothoid_for(element, i * length, length);
        for (int quarter = 1; quarter <= 4; quarter++)
            if (!(vec_distance(element_pose(&part, quarter * length / 4).point,
                               element_pose(element, (i + quarter / 4.0) * length).point) <
                  SUBSTITUTE_TOLERANCE / 2))
                return false;
    }
    return true;
}

bool add_substitutes(Pool *pool, const Element *element, Elements *elements)
{
    int count = 1;
    while (count < MAX_PARTS && !has_enough_parts(element, count))
        count += 1 + count / 4;
    for (int i = 0; i < count; i++)
        if (!LIST_PUSH(pool, *elements,
                       clothoid_for(element, i * element->length / count, element->length / count)))
            return false;
    return true;
}

void split_at_inflection(const Element *element, Element halves[2])
{
    halves[0] = halves[1] = *element;
    halves[0].length *= element->curvature[0] / (element->curvature[0] - element->curvature[1]);
    halves[1].length -= halves[0].length;
    halves[0].curvature[1] = halves[1].curvature[0] = 0;
    element_follow(&halves[1], &halves[0]);
}

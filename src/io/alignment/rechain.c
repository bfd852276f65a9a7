#include "io/alignment/rechain.h"

#define LEAST_MOVE 0.001 /* m; track is set out to a millimetre */
#define SAME_RADIUS 1e-4 /* of it; covers one that was typed with fewer decimals */

/* A radius that is changed in an arc alone leaves its transitions ending in the old one. */
static void warn_of_radius_steps(Context *context, const char *title, const Alignment *alignment)
{
    size_t count = 0, first = 0;
    for (size_t i = 1; i < alignment->count; i++) {
        const Element *after = &alignment->elements[i], *before = after - 1;
        double arriving = before->curvature[1], leaving = after->curvature[0];
        bool has_transition =
            element_type(before) == ELEMENT_TRANSITION || element_type(after) == ELEMENT_TRANSITION;
        if (has_transition && fabs(leaving - arriving) > SAME_RADIUS * fabs(leaving) && !count++)
            first = i;
    }
    if (count)
        warn(context,
             "%s: at %zu joint%s a transition has another radius than its neighbour, first between "
             "elements %zu and %zu; a new radius belongs in the arc and in both its transitions",
             title, count, plural(count), first, first + 1);
}

void rechain(Context *context, const char *title, Alignment *alignment)
{
    size_t first = 0;
    double most = 0;
    for (size_t i = 1; i < alignment->count; i++) {
        Element *element = &alignment->elements[i];
        Vec start = element->start, end = element_end(element).point;
        element_follow(element, element - 1);
        element->station_gap = 0;
        double move = greater(vec_distance(start, element->start),
                              vec_distance(end, element_end(element).point));
        first = !first && move >= LEAST_MOVE ? i : first;
        most = greater(most, move);
    }
    if (first)
        note(context, "Re-chained %s: from element %zu on, the line moves by up to %.3f m.", title,
             first + 1, most);
    else
        note(context, "Re-chained %s: no element moves by 1 mm.", title);
    warn_of_radius_steps(context, title, alignment);
}

#include "geometry/cant.h"

/* The outer rail is the right one, but on a right-hand curve. */
static double outer_side(const Element *element, int end)
{
    return (element->curvature[end] != 0 ? element->curvature[end] : element->curvature[!end]) < 0
               ? -1
               : 1;
}

double end_roll(const Element *element, int end)
{
    return outer_side(element, end) * element->cant[end];
}

double element_roll(const Element *element, double distance)
{
    double start = end_roll(element, 0), end = end_roll(element, 1);
    return start + (end - start) * element_progress(element, distance);
}

double alignment_roll(const Alignment *alignment, double station)
{
    const Element *element = &alignment->elements[alignment_piece(alignment, station)->element];
    return element_roll(element, clamp(station - element->station, 0, element->length));
}

void element_set_roll(Element *element, double start, double end)
{
    element->cant[0] = outer_side(element, 0) * start + 0.0;
    element->cant[1] = outer_side(element, 1) * end + 0.0;
}

bool has_cant(const Alignment *alignment)
{
    for (size_t i = 0; i < alignment->count; i++)
        if (!isnan(alignment->elements[i].cant[0]) || !isnan(alignment->elements[i].cant[1]))
            return true;
    return false;
}

bool any_has_cant(const Alignments *alignments)
{
    for (size_t i = 0; i < alignments->count; i++)
        if (has_cant(&alignments->items[i]))
            return true;
    return false;
}

double antenna_lean(double roll, double antenna_height)
{
    double sine = roll / RAIL_SPACING;
    return copysign(RAIL_SPACING / 2000 * (1 - sqrt(1 - square(sine))), roll) +
           sine * antenna_height;
}

/* The Viennese bend. The vehicle's centre of gravity follows the ramp of curvature, so the track
 * swings out under it as it tilts. form[0] is the lean: how far, in m, the centre of gravity moves
 * across the track, towards the side to which the curvature changes. It is the height of that
 * centre times the change of cant over the spacing of the rails. */
#ifndef TA_GEOMETRY_VIENNESE_H
#define TA_GEOMETRY_VIENNESE_H

#include "geometry/element_data.h"

static inline bool is_viennese(const Element *element)
{
    return element->shape == SHAPE_VIENNESE && element->curvature[0] != element->curvature[1];
}

const char *viennese_fault(const Element *element);

/* What the swing adds to the heading and the curvature of the ramp. */
Pose viennese_swing(const Element *element, double distance);

/* The most that it adds to the curvature, as a magnitude; 0 for any other element. */
double greatest_swing(const Element *element);

/* 1 if a positive lean is to the left, otherwise -1. */
static inline double lean_side(const Element *element)
{
    return element->curvature[1] > element->curvature[0] ? 1 : -1;
}

#endif

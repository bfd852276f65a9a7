/* One straight, arc or transition. Positions are right to 1e-6 m within element_fault's limits. */
#ifndef TA_GEOMETRY_ELEMENT_H
#define TA_GEOMETRY_ELEMENT_H

#include "geometry/element_data.h"

typedef enum { ELEMENT_STRAIGHT, ELEMENT_ARC, ELEMENT_TRANSITION } ElementType;

/* In the order of ElementType, ended by NULL. */
extern const char *const ELEMENT_TYPE_NAMES[];

/* An element at the origin, heading east. */
Element element_make(double length, double start_curvature, double end_curvature, Shape shape);

ElementType element_type(const Element *element);

/* A magnitude. */
static inline double tightest_curvature(const Element *element)
{
    return greater(fabs(element->curvature[0]), fabs(element->curvature[1]));
}

static inline bool has_inflection(const Element *element)
{
    return element->curvature[0] * element->curvature[1] < 0;
}

static inline Vec arc_centre(const Element *arc)
{
    return point_beside((Pose){arc->start, arc->heading, 0}, 1 / arc->curvature[0]);
}

/* Why the element cannot be computed, or NULL if it can. */
const char *element_fault(const Element *element);

/* The pose at a distance from the start, between 0 and the length. */
Pose element_pose(const Element *element, double distance);

static inline Pose element_end(const Element *element)
{
    return element_pose(element, element->length);
}

/* As element_pose, but quicker near a distance whose pose is known. */
Pose element_advance(const Element *element, double known_distance, Pose known, double distance);

/* Places an element at the end of another. */
void element_follow(Element *element, const Element *previous);

/* The share of its change of curvature that an element has made by a distance. */
double element_progress(const Element *element, double distance);

typedef struct {
    double steepness; /* the greatest slope of the progress over the share of the length: 1 for a
                         clothoid */
    bool monotone;
} Slope;

Slope element_slope(const Element *element);

#endif

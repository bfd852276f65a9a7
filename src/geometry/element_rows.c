#include "geometry/element_rows.h"

#define SAME_RADIUS 1e-5 /* relative: radii of 100 m and more that were typed to the millimetre */
/* Relative, for the rate at which clothoids tighten. It carries the rounding of two radii and of a
 * length, which may be short. */
#define SAME_RATE 1e-3

size_t element_at(const Alignment *alignment, double station)
{
    size_t low = 0;
    size_t high = alignment->count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (alignment->elements[middle].station <= station)
            low = middle;
        else
            high = middle;
    }
    return low;
}

double kink_before(const Alignment *alignment, size_t row)
{
    const Element *element = &alignment->elements[row];
    return fabs(wrap_angle(element->heading - element_end(element - 1).heading));
}

static bool is_alike(double a, double b, double tolerance)
{
    return fabs(a - b) <= tolerance * greater(fabs(a), fabs(b));
}

static double tightening(const Element *clothoid)
{
    return (clothoid->curvature[1] - clothoid->curvature[0]) / clothoid->length;
}

/* Of the transitions, only a clothoid has parts of its own shape. */
static bool is_continuation(const Alignment *alignment, size_t row)
{
    const Element *after = &alignment->elements[row];
    const Element *before = after - 1;
    if (element_type(before) != element_type(after) ||
        !is_alike(before->curvature[1], after->curvature[0], SAME_RADIUS))
        return false;
    if (element_type(after) == ELEMENT_TRANSITION &&
        (before->shape != SHAPE_CLOTHOID || after->shape != SHAPE_CLOTHOID ||
         !is_alike(tightening(before), tightening(after), SAME_RATE)))
        return false;
    return kink_before(alignment, row) <= LEAST_KINK;
}

/* Two that meet at an inflection belong to two curves. */
bool is_transition_continued(const Alignment *alignment, size_t row)
{
    const Element *after = &alignment->elements[row];
    if (row == 0 || element_type(after) != ELEMENT_TRANSITION)
        return false;
    const Element *before = after - 1;
    if (after->curvature[0] == 0)
        return is_continuation(alignment, row);
    return tightening(before) * tightening(after) > 0 &&
           is_alike(before->curvature[1], after->curvature[0], SAME_RADIUS) &&
           kink_before(alignment, row) <= LEAST_KINK;
}

static WholeElement joined_rows(const Alignment *alignment, size_t row,
                                bool (*is_joined)(const Alignment *, size_t))
{
    WholeElement whole = {.first = row, .last = row};
    while (whole.first > 0 && is_joined(alignment, whole.first))
        whole.first--;
    while (whole.last + 1 < alignment->count && is_joined(alignment, whole.last + 1))
        whole.last++;
    Element *element = &whole.element;
    *element = alignment->elements[whole.first];
    for (size_t i = whole.first + 1; i <= whole.last; i++) {
        const Element *part = &alignment->elements[i];
        element->length += part->length;
        if (element_type(part) == ELEMENT_TRANSITION)
            element->curvature[1] = part->curvature[1];
        else if (tightest_curvature(part) > tightest_curvature(element))
            element->curvature[0] = element->curvature[1] = part->curvature[0];
    }
    return whole;
}

WholeElement whole_element(const Alignment *alignment, size_t row)
{
    return joined_rows(alignment, row, is_continuation);
}

WholeElement whole_transition(const Alignment *alignment, size_t row)
{
    bool is_transition = element_type(&alignment->elements[row]) == ELEMENT_TRANSITION;
    return joined_rows(alignment, row, is_transition ? is_transition_continued : is_continuation);
}

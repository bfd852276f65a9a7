#include "geometry/cant_line.h"

#define SAME_CANT 1e-9 /* mm; arithmetic alone */
/* m. Gauges from 1430 to 1445 mm count as standard, and some programs state the 1500 mm between the
 * rail heads instead; the Russian 1520 mm is the next in use. */
#define LEAST_STANDARD_GAUGE 1.425
#define GREATEST_STANDARD_GAUGE 1.515

const char *const RAMP_NAMES[] = {"linear",  "bloss",    "cosine",     "sine",
                                  "helmert", "viennese", "transition", NULL};
const char *const ROTATION_NAMES[] = {
    "", "inside_rail", "outside_rail", "centre", "left_rail", "right_rail", NULL};

_Static_assert((int)RAMP_LINEAR == SHAPE_CLOTHOID && (int)RAMP_BLOSS == SHAPE_BLOSS &&
                   (int)RAMP_COSINE == SHAPE_COSINE && (int)RAMP_SINE == SHAPE_SINE &&
                   (int)RAMP_HELMERT == SHAPE_HELMERT,
               "a ramp has the number of the transition whose curvature it follows");

static bool is_same_cant(double a, double b)
{
    return fabs(a - b) <= SAME_CANT || (isnan(a) && isnan(b));
}

bool cant_line_add(Pool *pool, CantLine *line, CantPoint point)
{
    CantPoint *points = line->points.items;
    size_t *count = &line->points.count;
    if (*count > 1 && point.station - points[*count - 2].station <= SAME_PLACE)
        --*count;
    if (*count > 0 && point.station - points[*count - 1].station <= SAME_PLACE) {
        CantPoint *last = &points[*count - 1];
        point.station = last->station;
        if (is_same_cant(point.cant, last->cant)) {
            last->shape = point.shape;
            return true;
        }
    }
    point.cant += 0.0; /* no negative zero */
    return LIST_PUSH(pool, line->points, point);
}

size_t cant_points_before(const CantLine *line, double station)
{
    size_t low = 0;
    size_t high = line->points.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (line->points.items[middle].station < station)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool is_ramp_designed(const CantLine *line, size_t index)
{
    return index + 1 < line->points.count &&
           !isnan(line->points.items[index].cant + line->points.items[index + 1].cant);
}

void cant_line_restation(CantLine *line, double shift)
{
    for (size_t i = 0; i < line->points.count; i++)
        line->points.items[i].station += shift;
}

RampShape ramp_shape_of(const Element *element)
{
    if (element_type(element) != ELEMENT_TRANSITION || element->shape == SHAPE_CUBIC)
        return RAMP_LINEAR;
    if (element->shape == SHAPE_VIENNESE)
        return RAMP_VIENNESE;
    return element->shape < SHAPE_CUBIC ? (RampShape)element->shape : RAMP_OF_TRANSITION;
}

double ramp_progress(RampShape shape, double share)
{
    return shape_ramp(shape == RAMP_VIENNESE ? SHAPE_VIENNESE : (Shape)shape, share).value;
}

bool has_standard_gauge(TrackForm form)
{
    return form.gauge == 0 ||
           (form.gauge >= LEAST_STANDARD_GAUGE && form.gauge <= GREATEST_STANDARD_GAUGE);
}

/* Other gauges are taken to have rail heads of the same width. */
double rail_spacing(TrackForm form)
{
    return RAIL_SPACING + (has_standard_gauge(form) ? 0 : 1000 * (form.gauge - STANDARD_GAUGE));
}

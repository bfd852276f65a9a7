#include "geometry/drawing.h"

#include "geometry/viennese.h"

static bool add_vertex(Pool *pool, Drawing *drawing, Vec point, double station)
{
    return LIST_PUSH(pool, drawing->points, point) && LIST_PUSH(pool, drawing->stations, station);
}

/* A chord c strays from its arc by c^2 k / 8. The margin is for shapes that overshoot. */
static bool draw_part(Pool *pool, const Element *element, double from, double to, double tolerance,
                      Drawing *drawing)
{
    double curvature = tightest_curvature(element) + greatest_swing(element);
    size_t steps = (size_t)greater(ceil((to - from) * sqrt(curvature / (6 * tolerance))), 1);
    Pose pose = element_pose(element, from);
    TRY(drawing->points.count > 0 ||
        add_vertex(pool, drawing, pose.point, element->station + from));
    double known = from;
    for (size_t i = 1; i <= steps; i++) {
        double distance = from + (to - from) * (double)i / (double)steps;
        pose = element_advance(element, known, pose, distance);
        known = distance;
        TRY(add_vertex(pool, drawing, pose.point, element->station + distance));
    }
    return true;
}

bool draw_stretch(Pool *pool, const Alignment *alignment, double from, double to, double tolerance,
                  Drawing *drawing)
{
    drawing->points.count = drawing->stations.count = 0;
    const Element *element =
        &alignment
             ->elements[alignment_piece(alignment, lesser(from + 1e-7, (from + to) / 2))->element];
    for (; element < alignment->elements + alignment->count &&
           (element->station < to - 1e-7 || !drawing->points.count);
         element++)
        TRY(draw_part(pool, element, clamp(from - element->station, 0, element->length),
                      clamp(to - element->station, 0, element->length), tolerance, drawing));
    return true;
}

#include "fit/lone_ends.h"

#include "survey/sites.h"

/* Of a curved element: if the last step is more, the last point alone sets the curvature. */
#define LONE_SHARE 0.4
#define LOOKED_AT 3 /* places from the end; a clothoid has two unknowns, and one checks them */

/* The last few places of a part, from its end inwards. */
typedef struct {
    size_t points[LOOKED_AT];
    size_t count;
    bool passes_outlier;
} End;

static End end_of(const Track *track, Section section, int way)
{
    End end = {0};
    for (size_t step = 0; step < section.end - section.first && end.count < LOOKED_AT; step++) {
        size_t index = way < 0 ? section.first + step : section.end - 1 - step;
        const TrackPoint *point = &track->points[index];
        end.passes_outlier |= end.count == 1 && point->status == POINT_OUTLIER;
        if (point->status == POINT_USED &&
            (end.count == 0 ||
             vec_distance(point->at, track->points[end.points[end.count - 1]].at) > LEAST_REACH))
            end.points[end.count++] = index;
    }
    return end;
}

bool find_lone_end(const Track *track, const TrackFit *fit, size_t part, int way, Stretch *stretch)
{
    const Alignment *alignment = &fit->parts.items[part].line.alignment;
    End end = end_of(track, fit->parts.items[part].section, way);
    if (end.count < LOOKED_AT || track->points[end.points[0]].drawn)
        return false;
    Foot last = fit->feet[end.points[0]], next = fit->feet[end.points[1]];
    double step = fabs(last.station - next.station);
    if (fabs(last.station - fit->feet[end.points[2]].station) < 2 * SPARSE_STEP)
        return false;

    const Element *element = &alignment->elements[way < 0 ? 0 : alignment->count - 1];
    double reach = fabs(last.station - fit->feet[end.points[LOOKED_AT - 1]].station);
    bool is_lone = element_type(element) == ELEMENT_STRAIGHT
                       ? step >= element->length
                       : reach >= element->length || step > LONE_SHARE * element->length;
    size_t first = end.points[way < 0 ? 0 : 1], second = end.points[way < 0 ? 1 : 0];
    *stretch = (Stretch){.kind = STRETCH_UNSURE_GAP,
                         .part = part,
                         .from = lesser(last.station, next.station),
                         .to = greater(last.station, next.station),
                         .points = {.first = first + 1, .end = second},
                         .error = NAN,
                         .lacks_points = true};
    return step > 0 && (end.passes_outlier || (is_lone && alignment->count > 1));
}

#include "fit/drawn/strokes.h"

#include "fit/drawn/polyline_shape.h"

#define SAME_KNOT 1e-4            /* m, as joints must close */
#define SAME_CIRCLE 1e-4          /* m between the centres and between the radii of one arc */
#define LONGEST_TRANSITION 1000.0 /* m; twice that of a high-speed line */

/* One true arc, or the polyline between two. */
typedef struct {
    size_t first, count; /* of its knots */
    uint32_t arc;
    bool after_gap;
    Element element; /* of an arc */
} DrawnSpan;

typedef struct {
    Pool *pool;
    const Track *track;
    const Linework *linework;
    LIST(Knot) knots;
    LIST(DrawnSpan) spans;
    Strokes *strokes;
    bool after_gap; /* of the next stroke */
} Reader;

static bool is_same_arc(const Reader *reader, uint32_t first, uint32_t second)
{
    if (!first || !second)
        return first == second;
    Circle a = reader->linework->circles[first - 1], b = reader->linework->circles[second - 1];
    return vec_distance(a.centre, b.centre) < SAME_CIRCLE &&
           fabs(a.radius - b.radius) < SAME_CIRCLE;
}

static bool add_knot(Reader *reader, size_t point)
{
    DrawnSpan *span = &reader->spans.items[reader->spans.count - 1];
    Knot knot = {.at = reader->track->points[point].at, .point = point};
    if (span->count++ > 0) {
        const Knot *last = &reader->knots.items[reader->knots.count - 1];
        knot.along = last->along + vec_distance(last->at, knot.at);
    }
    return LIST_PUSH(reader->pool, reader->knots, knot);
}

static bool add_segment(Reader *reader, size_t from, size_t to, bool after_gap)
{
    const TrackPoint *points = reader->track->points;
    uint32_t arc = reader->linework->arcs[points[from].record];
    if (!arc)
        arc = reader->linework->arcs[points[to].record];
    bool goes_on = reader->spans.count > 0 && !after_gap &&
                   is_same_arc(reader, reader->spans.items[reader->spans.count - 1].arc, arc) &&
                   vec_distance(reader->knots.items[reader->knots.count - 1].at, points[from].at) <=
                       DRAWING_SLACK;
    DrawnSpan span = {.first = reader->knots.count, .arc = arc, .after_gap = after_gap};
    TRY(goes_on || (LIST_PUSH(reader->pool, reader->spans, span) && add_knot(reader, from)));
    return add_knot(reader, to);
}

/* Nothing is drawn from the end of one line to the start of the next. */
static bool find_spans(Reader *reader)
{
    const TrackPoint *points = reader->track->points;
    const uint32_t *pieces = reader->linework->pieces;
    bool after_gap = false;
    for (size_t from = 0, to = 1; to < reader->track->count; to++) {
        if (points[to].record == NO_RECORD)
            continue;
        if (points[from].loose_end && points[to].loose_end) {
            after_gap = true;
        } else if (pieces[points[from].record] == pieces[points[to].record] &&
                   vec_distance(points[from].at, points[to].at) >= SAME_KNOT) {
            TRY(add_segment(reader, from, to, after_gap));
            after_gap = false;
        }
        from = to;
    }
    return true;
}

static Polyline line_of(const Reader *reader, const DrawnSpan *span)
{
    return (Polyline){.knots = reader->knots.items + span->first, .count = span->count};
}

static Element arc_along(Polyline line, Circle circle)
{
    double turn = 0;
    for (size_t i = 1; i < line.count; i++)
        turn += vec_turn(vec_sub(line.knots[i - 1].at, circle.centre),
                         vec_sub(line.knots[i].at, circle.centre));
    double curvature = copysign(1 / circle.radius, turn);
    Element arc = element_make(fabs(turn) * circle.radius, curvature, curvature, SHAPE_CLOTHOID);
    arc.start = nearest_on_circle(circle, line.knots[0].at);
    arc.heading = vec_heading(vec_sub(arc.start, circle.centre)) + copysign(PI / 2, turn);
    return arc;
}

static bool add_stroke(Reader *reader, Polyline line, const Element *element)
{
    Stroke stroke = {.points = {line.knots[0].point, line.knots[line.count - 1].point + 1},
                     .is_free = !element,
                     .after_gap = reader->after_gap};
    if (element)
        stroke.element = *element;
    reader->after_gap = false;
    return LIST_PUSH(reader->pool, *reader->strokes, stroke);
}

static bool add_straight(Reader *reader, Polyline line)
{
    Vec chord = vec_sub(line.knots[line.count - 1].at, line.knots[0].at);
    Element straight = element_make(vec_length(chord), 0, 0, SHAPE_CLOTHOID);
    straight.start = line.knots[0].at;
    straight.heading = vec_heading(chord);
    return add_stroke(reader, line, &straight);
}

/* With one corner it is two straights; with more, it stands for curves. */
static bool add_straights(Reader *reader, Polyline line)
{
    size_t corner = 0;
    if (line.count < 2)
        return true;
    if (polyline_sag(line, &corner) <= DRAWING_SLACK)
        return add_straight(reader, line);
    Polyline before = polyline_part(line, 0, corner);
    Polyline after = polyline_part(line, corner, line.count - 1);
    if (greater(polyline_sag(before, NULL), polyline_sag(after, NULL)) > DRAWING_SLACK)
        return add_stroke(reader, line, NULL);
    return add_straight(reader, before) && add_straight(reader, after);
}

/* The transition between a straight and the arc at one end of the polyline, and how many segments
 * it takes, which is 0 if there is none. */
static size_t find_transition(Polyline line, Pose arc, bool at_start, ShapeMatch *best)
{
    size_t taken = 0, last = line.count - 1;
    Pose straight = {.curvature = 0};
    *best = (ShapeMatch){.misfit = INFINITY};
    for (size_t segments = 1; segments <= last && arc.curvature != 0; segments++) {
        Polyline part = at_start ? polyline_part(line, 0, segments)
                                 : polyline_part(line, last - segments, last);
        if (part.knots[segments].along - part.knots[0].along > LONGEST_TRANSITION)
            break;
        ShapeMatch match =
            match_transition(part, at_start ? arc : straight, at_start ? straight : arc);
        if (match.misfit < best->misfit) {
            *best = match;
            taken = segments;
        }
    }
    return taken;
}

/* `before` and `after` are the ends of the arcs beside it, or have no curvature. */
static bool add_polyline(Reader *reader, Polyline line, Pose before, Pose after)
{
    ShapeMatch whole = {.misfit = INFINITY}, head, tail;
    size_t last = line.count - 1;
    if (before.curvature != 0 && after.curvature != 0)
        whole = match_transition(line, before, after);
    size_t first = find_transition(line, before, true, &head);
    size_t taken = find_transition(polyline_part(line, first, last), after, false, &tail);
    if (first + taken == 0 && (before.curvature != 0) != (after.curvature != 0))
        whole =
            match_cut_transition(line, before.curvature + after.curvature, before.curvature != 0);
    if (isfinite(whole.misfit))
        return add_stroke(reader, line, &whole.element);
    TRY(first == 0 || add_stroke(reader, polyline_part(line, 0, first), &head.element));
    TRY(add_straights(reader, polyline_part(line, first, last - taken)));
    return taken == 0 || add_stroke(reader, polyline_part(line, last - taken, last), &tail.element);
}

bool read_strokes(Pool *pool, const Track *track, const Linework *linework, Strokes *strokes)
{
    Reader reader = {.pool = pool, .track = track, .linework = linework, .strokes = strokes};
    TRY(find_spans(&reader));
    DrawnSpan *spans = reader.spans.items;
    size_t count = reader.spans.count;
    for (size_t i = 0; i < count; i++)
        if (spans[i].arc)
            spans[i].element =
                arc_along(line_of(&reader, &spans[i]), linework->circles[spans[i].arc - 1]);
    for (size_t i = 0; i < count; i++) {
        Polyline line = line_of(&reader, &spans[i]);
        Pose before = {.curvature = 0}, after = {.curvature = 0};
        if (i > 0 && spans[i - 1].arc && !spans[i].after_gap)
            before = element_end(&spans[i - 1].element);
        if (i + 1 < count && spans[i + 1].arc && !spans[i + 1].after_gap)
            after = element_pose(&spans[i + 1].element, 0);
        reader.after_gap = spans[i].after_gap;
        TRY(spans[i].arc ? add_stroke(&reader, line, &spans[i].element)
                         : add_polyline(&reader, line, before, after));
    }
    return true;
}

/* OGR hands over the arcs of a drawing as equal chords, at full precision, that turn by just under
 * the step it was asked for. No polyline that was written to a file has all of those marks. */
#include "io/survey/line_vertices.h"

#include <float.h>
#include <ogr_api.h>

/* Degrees. An arc of over two steps is told: 3.5 m at a radius of 5 km. */
#define ARC_STEP 0.02
#define ARC_STEP_TEXT "0.02"
#define LEAST_CHORDS 3   /* any two equal chords lie on a circle */
#define ROUNDING_ULPS 16 /* that a second difference of OGR's coordinates may be off by */

void expect_arcs(const Table *table)
{
    if (table->is_drawing)
        host_set_option(table->pool, "OGR_ARC_STEPSIZE", ARC_STEP_TEXT);
}

static LineVertex vertex_of(OGRGeometryH line, int index)
{
    return (LineVertex){.at = {OGR_G_GetX(line, index), OGR_G_GetY(line, index)},
                        .height = OGR_G_Is3D(line) ? OGR_G_GetZ(line, index) : NAN};
}

static bool add_middle(Pool *pool, LineVertex middle, LineVertices *vertices)
{
    middle.is_middle = true;
    return LIST_PUSH(pool, *vertices, middle);
}

/* Two chords, in the frame of the first: the length of that, and how the second differs. */
typedef struct {
    double length;
    Vec change;
} ChordPair;

static ChordPair bend_at(OGRGeometryH line, int index)
{
    Vec at = vertex_of(line, index).at;
    Vec before = vec_sub(at, vertex_of(line, index - 1).at);
    Vec after = vec_sub(vertex_of(line, index + 1).at, at);
    return (ChordPair){
        .length = vec_length(before),
        .change = {vec_length(after) - vec_length(before), vec_cross(vec_unit(before), after)}};
}

/* How many chords from a vertex on stand for one arc; 0 if none do. */
static int chords_of_arc(OGRGeometryH line, int first)
{
    int count = OGR_G_GetPointCount(line), last = first + 1;
    if (first + LEAST_CHORDS >= count)
        return 0;
    ChordPair model = bend_at(line, first + 1);
    double steps = fabs(model.change.north) / model.length / (ARC_STEP * DEGREE);
    if (!(steps > 0.6 && steps < 1.01))
        return 0;
    double radius = square(model.length) / fabs(model.change.north);
    double slack = ROUNDING_ULPS * DBL_EPSILON * (vec_length(vertex_of(line, first).at) + radius);
    for (; last + 1 < count; last++) {
        ChordPair bend = bend_at(line, last);
        if (fabs(bend.change.east) > slack || fabs(bend.change.north - model.change.north) > slack)
            break;
    }
    return last - first >= LEAST_CHORDS ? last - first : 0;
}

static bool add_polyline(const Table *table, OGRGeometryH line, LineVertices *vertices)
{
    for (int i = 0; i < OGR_G_GetPointCount(line);) {
        int chords = table->is_drawing ? chords_of_arc(line, i) : 0;
        TRY(LIST_PUSH(table->pool, *vertices, vertex_of(line, i)));
        /* Three points do not fix an arc that nearly closes. */
        if (chords * ARC_STEP > 270)
            chords /= 2;
        TRY(chords == 0 || add_middle(table->pool, vertex_of(line, i + chords / 2), vertices));
        i += chords > 0 ? chords : 1;
    }
    return true;
}

/* An arc that ends where it starts is a full circle, whose second point is opposite. */
static bool add_circular(Pool *pool, OGRGeometryH line, LineVertices *vertices)
{
    int count = OGR_G_GetPointCount(line);
    for (int i = 0; i < count; i++) {
        LineVertex vertex = vertex_of(line, i), quarter = vertex;
        vertex.is_middle = i % 2 == 1 && i + 1 < count;
        Vec start = vertex.is_middle ? vertex_of(line, i - 1).at : vertex.at;
        if (!vertex.is_middle || vec_distance(start, vertex_of(line, i + 1).at) > 0) {
            TRY(LIST_PUSH(pool, *vertices, vertex));
            continue;
        }
        Vec spoke = vec_scale(vec_sub(start, vertex.at), 0.5), centre = vec_add(vertex.at, spoke);
        vertex.is_middle = false;
        quarter.at = vec_add(centre, vec_left(spoke));
        TRY(add_middle(pool, quarter, vertices) && LIST_PUSH(pool, *vertices, vertex));
        quarter.at = vec_sub(centre, vec_left(spoke));
        TRY(add_middle(pool, quarter, vertices));
    }
    return true;
}

static bool add_simple(const Table *table, OGRGeometryH line, LineVertices *vertices)
{
    return wkbFlatten(OGR_G_GetGeometryType(line)) == wkbCircularString
               ? add_circular(table->pool, line, vertices)
               : add_polyline(table, line, vertices);
}

bool read_line_vertices(const Table *table, void *curve, LineVertices *vertices)
{
    if (wkbFlatten(OGR_G_GetGeometryType(curve)) != wkbCompoundCurve)
        return add_simple(table, curve, vertices);
    /* Each part begins with the last vertex of the one before. */
    for (int i = 0; i < OGR_G_GetGeometryCount(curve); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(curve, i);
        vertices->count -= i > 0 && vertices->count > 0 && OGR_G_GetPointCount(part) > 0;
        TRY(add_simple(table, part, vertices));
    }
    return true;
}

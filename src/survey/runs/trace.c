#include "survey/runs/trace.h"

#define SPAN_PER_NOISE 30.0 /* directions between nodes then scatter by 0.03 rad at most */
#define LONGEST_SIDE 120.0  /* m; a longer one may hide a whole crossover */
#define SURE_SIDE 20.0      /* m; a shorter one hides nothing, whatever the noise suggests */
#define MOST_DOUBT 0.3      /* m; small beside the distance between two tracks */
/* each leaves a fifth of the error, as the curvature is read from the nodes */
#define CURVE_ROUNDS 3
#define PARALLEL 0.9 /* least cosine; it leaves room for noise, and rules out a crossing */

/* The mean of the used points from `*index` on that lie within `span` of the first, and their
 * variance about it. */
static TraceNode gather_node(const Track *track, size_t *index, double span, double *variance)
{
    TraceNode node = {.at = track->points[*index].at, .first = *index};
    Vec sum = {0, 0};
    double squares = 0;
    for (; *index < track->count; *index = next_used(track, *index + 1)) {
        const TrackPoint *point = &track->points[*index];
        Vec offset = vec_sub(point->at, node.at);
        double weight = (double)point->weight * point->share;
        if (vec_dot(offset, offset) > square(span))
            break;
        sum = vec_step(sum, offset, weight);
        squares += weight * vec_dot(offset, offset);
        node.weight += weight;
    }
    Vec mean = vec_scale(sum, 1 / node.weight);
    node.at = vec_add(node.at, mean);
    *variance = squares / node.weight - vec_dot(mean, mean);
    return node;
}

static Vec side_of(const Trace *trace, size_t side)
{
    return vec_sub(trace->nodes.items[side + 1].at, trace->nodes.items[side].at);
}

/* Of the circle through a node and its neighbours; at an end, through the three nodes there. */
static double curvature_at(const Trace *trace, size_t index)
{
    if (trace->nodes.count < 3)
        return 0;
    size_t middle = (size_t)clamp((double)index, 1, (double)trace->nodes.count - 2);
    Vec in = side_of(trace, middle - 1), out = side_of(trace, middle);
    return 2 * vec_turn(in, out) / greater(vec_length(in) + vec_length(out), NODE_SPAN);
}

static Vec direction_at(const Trace *trace, size_t index)
{
    Vec side = side_of(trace, index > 0 ? index - 1 : 0);
    double turn = curvature_at(trace, index) * vec_length(side) / 2;
    return vec_rotate(vec_unit(side), vec_from_heading(index > 0 ? turn : -turn));
}

bool index_trace(Pool *pool, Trace *trace)
{
    TraceNode *nodes = trace->nodes.items;
    size_t count = trace->nodes.count;
    TRY(LIST_RESERVE(pool, trace->tree, count));
    for (size_t i = 0; i < count; i++) {
        nodes[i].direction = direction_at(trace, i);
        nodes[i].station = i > 0 ? nodes[i - 1].station + vec_length(side_of(trace, i - 1)) : 0;
        trace->tree.items[i] = (TreePoint){.at = nodes[i].at, .id = (uint32_t)i};
    }
    trace->tree.count = count;
    point_tree_build(&trace->tree);
    return true;
}

/* The mean of points on a curve lies inside it, by their variance times half the curvature. */
static bool move_onto_curve(Pool *pool, const double *variances, Trace *trace)
{
    TraceNode *nodes = trace->nodes.items;
    size_t count = trace->nodes.count;
    Vec *means = POOL_NEW(pool, Vec, count), *moves = POOL_NEW(pool, Vec, count);
    TRY(means && moves);
    for (size_t i = 0; i < count; i++)
        means[i] = nodes[i].at;
    for (int round = 0; round < CURVE_ROUNDS; round++) {
        for (size_t i = 0; i < count; i++)
            moves[i] = vec_scale(vec_left(direction_at(trace, i)),
                                 -variances[i] * curvature_at(trace, i) / 2);
        for (size_t i = 0; i < count; i++)
            nodes[i].at = vec_add(means[i], moves[i]);
    }
    pool_release(pool, means);
    pool_release(pool, moves);
    return true;
}

bool trace_points(Pool *pool, const Track *track, double noise, Trace *trace)
{
    double span = greater(NODE_SPAN, SPAN_PER_NOISE * noise);
    LIST(double) variances = {0};
    *trace = (Trace){0};
    for (size_t i = next_used(track, 0); i < track->count;) {
        double variance = 0;
        TraceNode node = gather_node(track, &i, span, &variance);
        /* A remnant, or a roll back, would give its side a wild direction. */
        if (trace->nodes.count > 0 &&
            vec_distance(node.at, trace->nodes.items[trace->nodes.count - 1].at) < span / 2)
            continue;
        TRY(LIST_PUSH(pool, trace->nodes, node) && LIST_PUSH(pool, variances, variance));
    }
    if (variances.count < 2)
        return true;
    TRY(move_onto_curve(pool, variances.items, trace));
    pool_release(pool, variances.items);
    return index_trace(pool, trace);
}

double trace_length(const Trace *trace)
{
    return trace->nodes.count > 0 ? trace->nodes.items[trace->nodes.count - 1].station : 0;
}

static double ahead_of(const TraceNode *node, Vec point)
{
    return vec_dot(vec_sub(point, node->at), node->direction);
}

static Abeam abeam_beyond(const TraceNode *end, Vec point, size_t side)
{
    Vec local = vec_in_frame(vec_sub(point, end->at), end->direction);
    return (Abeam){.side = side,
                   .station = end->station + local.east,
                   .offset = local.north,
                   .direction = end->direction,
                   .is_open = true};
}

/* Between two nodes the trace is the cubic with their directions. */
Abeam abeam_from(const Trace *trace, Vec point, size_t side)
{
    const TraceNode *nodes = trace->nodes.items;
    while (side > 0 && ahead_of(&nodes[side], point) < 0)
        side--;
    while (side + 2 < trace->nodes.count && ahead_of(&nodes[side + 1], point) > 0)
        side++;
    const TraceNode *from = &nodes[side], *to = from + 1;
    double passed = ahead_of(from, point), left = -ahead_of(to, point);
    if (passed < 0 || left < 0)
        return abeam_beyond(passed < 0 ? from : to, point, side);

    Vec chord = side_of(trace, side), along = vec_unit(chord);
    Vec local = vec_in_frame(vec_sub(point, from->at), along);
    double length = to->station - from->station;
    double entry = vec_turn(chord, from->direction), exit = vec_turn(chord, to->direction);
    /* Outside a curve, a point abeam of a node is a little beyond the chord. */
    double t = clamp(local.east / greater(length, 1e-9), -0.5, 1.5);
    double bulge = length * t * (1 - t) * (entry * (1 - t) - exit * t);
    double slope = entry * (1 - t) * (1 - 3 * t) - exit * t * (2 - 3 * t);
    /* On a straight or an arc the two angles cancel. */
    double doubt = length * fabs(entry + exit) / 8;
    return (Abeam){.side = side,
                   .station = from->station + length * passed / greater(passed + left, 1e-9),
                   .offset = (local.north - bulge) * cos(slope),
                   .doubt = doubt,
                   .direction = vec_rotate(along, vec_from_heading(slope)),
                   .is_open = length > LONGEST_SIDE || (length > SURE_SIDE && doubt > MOST_DOUBT)};
}

bool is_alongside(Abeam abeam, Vec direction, double reach)
{
    return !abeam.is_open && fabs(abeam.offset) <= reach &&
           fabs(vec_dot(abeam.direction, direction)) > PARALLEL;
}

static size_t side_at(const Trace *trace, size_t node)
{
    return node + 1 < trace->nodes.count ? node : node - 1;
}

size_t nearest_side(const Trace *trace, Vec point)
{
    return side_at(trace, nearest_points(&trace->tree, point, 1).points[0]->id);
}

Abeam abeam_of_node(const Trace *trace, const TraceNode *node, size_t side, double reach)
{
    Abeam walked = abeam_from(trace, node->at, side);
    if (is_alongside(walked, node->direction, reach))
        return walked;
    Neighbours near = nearest_points(&trace->tree, node->at, MAX_NEIGHBOURS);
    for (size_t i = 0; i < near.count && near.squares[i] < square(LONGEST_SIDE); i++) {
        Abeam abeam = abeam_from(trace, node->at, side_at(trace, near.points[i]->id));
        if (is_alongside(abeam, node->direction, reach))
            return abeam;
    }
    return walked;
}

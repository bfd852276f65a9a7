#include "survey/drawing/network.h"

#include "base/sorting.h"
#include "survey/drawing/strays.h"

#include <stdlib.h>

#define SAME_PLACE 1e-4 /* m; finer than any map, coarser than the rounding of a transformation */
#define MAX_EXITS 100   /* more than any turntable has; the work at a node grows as the square */

typedef struct {
    Vec cell;
    uint32_t vertex;
} Located;

static Vec cell_of(Vec at)
{
    return (Vec){round(at.east / SAME_PLACE), round(at.north / SAME_PLACE)};
}

static int by_cell(const void *first, const void *second)
{
    Vec a = ((const Located *)first)->cell, b = ((const Located *)second)->cell;
    if (a.east != b.east)
        return a.east < b.east ? -1 : 1;
    return (a.north > b.north) - (a.north < b.north);
}

static bool number_nodes(Network *network)
{
    size_t count = network->vertices.count;
    Located *located = POOL_NEW(network->pool, Located, count);
    TRY(located);
    for (uint32_t i = 0; i < count; i++)
        located[i] = (Located){.cell = cell_of(network->vertices.items[i].at), .vertex = i};
    qsort(located, count, sizeof *located, by_cell);
    for (size_t i = 0; i < count; i++) {
        network->node_count += i == 0 || by_cell(&located[i - 1], &located[i]) != 0;
        network->vertices.items[located[i].vertex].node = network->node_count - 1;
    }
    pool_release(network->pool, located);
    return true;
}

static bool add_line(Network *network, Section section)
{
    const uint32_t *arcs = network->linework->arcs;
    Track line = {.points = network->lines->points + section.first,
                  .count = section.end - section.first};
    for (size_t i = 0, end = 0; i < line.count; i = end) {
        Vec at = line.points[i].at;
        end = i + 1 + (arcs ? 0 : count_strays(&line, i));
        while (end < line.count && vec_distance(line.points[end].at, at) < SAME_PLACE)
            end++;
        uint32_t next = (uint32_t)network->vertices.count;
        DrawnVertex vertex = {.at = at,
                              .point = (uint32_t)(section.first + i),
                              .repeats = (uint32_t)(end - i),
                              .arc = arcs ? arcs[line.points[i].record] : 0};
        if (i > 0) {
            Edge edge = {.vertices = {next - 1, next},
                         .segment = next - 1,
                         .arc = vertex.arc ? vertex.arc : network->vertices.items[next - 1].arc};
            TRY(LIST_PUSH(network->pool, network->edges, edge));
        }
        TRY(LIST_PUSH(network->pool, network->vertices, vertex));
    }
    return true;
}

static bool add_segments(Network *network)
{
    const uint32_t *pieces = network->linework->pieces;
    const Track *lines = network->lines;
    for (size_t first = 0, end = 1; first < lines->count; first = end++) {
        while (end < lines->count &&
               pieces[lines->points[end].record] == pieces[lines->points[first].record])
            end++;
        TRY(add_line(network, (Section){first, end}));
    }
    return true;
}

bool network_build(Context *context, Network *network)
{
    if (!add_segments(network) || !number_nodes(network))
        return FAIL_MEMORY(context);
    return network_index(context, network);
}

static bool list_exits(Network *network)
{
    uint32_t steps = 2 * (uint32_t)network->edges.count;
    pool_release(network->pool, network->exits);
    pool_release(network->pool, network->first_exit);
    network->exits = POOL_NEW(network->pool, uint32_t, steps + 1);
    uint32_t *first = POOL_NEW(network->pool, uint32_t, network->node_count + 1);
    network->first_exit = first;
    TRY(network->exits && first);
    for (uint32_t step = 0; step < steps; step++)
        first[step_start(network, step)->node]++;
    for (uint32_t node = 0; node < network->node_count; node++)
        first[node + 1] += first[node];
    for (uint32_t step = steps; step-- > 0;)
        network->exits[--first[step_start(network, step)->node]] = step;
    return true;
}

void drop_edges(Network *network, const bool *dropped)
{
    size_t kept = 0;
    for (size_t i = 0; i < network->edges.count; i++)
        if (!dropped[i])
            network->edges.items[kept++] = network->edges.items[i];
    network->edges.count = kept;
}

/* Of the edges between two nodes, the one that was drawn first stays. */
static bool drop_repeated_edges(Network *network)
{
    uint32_t *reached_from = POOL_NEW(network->pool, uint32_t, network->node_count + 1);
    bool *dropped = POOL_NEW(network->pool, bool, network->edges.count + 1);
    TRY(reached_from && dropped);
    for (uint32_t node = 0; node < network->node_count; node++) {
        Exits exits = exits_of(network, node);
        for (uint32_t i = 0; i < exits.count; i++) {
            uint32_t other = step_end(network, exits.steps[i])->node;
            if (other == node || reached_from[other] == node + 1)
                dropped[exits.steps[i] / 2] = true;
            reached_from[other] = node + 1;
        }
    }
    drop_edges(network, dropped);
    pool_release(network->pool, reached_from);
    pool_release(network->pool, dropped);
    return true;
}

bool network_index(Context *context, Network *network)
{
    if (!list_exits(network) || !drop_repeated_edges(network) || !list_exits(network))
        return FAIL_MEMORY(context);
    for (uint32_t node = 0; node < network->node_count; node++) {
        Exits exits = exits_of(network, node);
        if (exits.count <= MAX_EXITS)
            continue;
        Vec at = step_start(network, exits.steps[0])->at;
        return FAIL(context,
                    "%u lines meet at %.1f, %.1f, so they are not tracks; pick the tracks with "
                    "--where",
                    exits.count, at.east, at.north);
    }
    return keep_going(context, 0);
}

Place place_on_edge(const Network *network, uint32_t edge, Vec point)
{
    Vec side = step_vector(network, 2 * edge);
    Vec offset = vec_sub(point, step_start(network, 2 * edge)->at);
    double share = clamp(vec_dot(offset, side) / vec_dot(side, side), 0, 1);
    return (Place){.edge = edge,
                   .share = share,
                   .distance = vec_distance(offset, vec_scale(side, share)),
                   .vertex = NO_INDEX};
}

/* The edge keeps what lies beyond the cut, so that later places on it are still on it. */
static bool cut_edge(Network *network, Vec at, Place *place)
{
    Edge before = network->edges.items[place->edge];
    DrawnVertex start = network->vertices.items[before.vertices[0]];
    DrawnVertex end = network->vertices.items[before.vertices[1]];
    double from_start = vec_distance(at, start.at), from_end = vec_distance(at, end.at);
    if (lesser(from_start, from_end) < TOUCHING) {
        place->vertex = before.vertices[from_end < from_start];
        return true;
    }
    DrawnVertex cut = {.at = at,
                       .node = network->node_count++,
                       .point = start.arc ? start.point : end.point,
                       .arc = before.arc};
    if (cut.arc)
        cut.at = nearest_on_circle(network->linework->circles[cut.arc - 1], at);
    place->vertex = (uint32_t)network->vertices.count;
    before.vertices[1] = place->vertex;
    network->edges.items[place->edge].vertices[0] = place->vertex;
    return LIST_PUSH(network->pool, network->vertices, cut) &&
           LIST_PUSH(network->pool, network->edges, before);
}

bool cut_edges(Network *network, Place *places, size_t count)
{
    Keyed *order = POOL_NEW(network->pool, Keyed, count + 1);
    Vec *points = POOL_NEW(network->pool, Vec, count + 1);
    TRY(order && points);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t step = 2 * places[i].edge;
        order[i] = (Keyed){.key = places[i].share, .index = i};
        points[i] =
            vec_step(step_start(network, step)->at, step_vector(network, step), places[i].share);
    }
    sort_keyed(order, count);
    for (size_t i = 0; i < count; i++)
        TRY(cut_edge(network, points[order[i].index], &places[order[i].index]));
    return true;
}

typedef struct {
    const Network *network;
    uint32_t edge;
    TouchVisitor visit;
    void *data;
} Sweep;

static void visit_if_touching(const TreePoint *point, void *data)
{
    const Sweep *sweep = data;
    Place place = place_on_edge(sweep->network, sweep->edge, point->at);
    if (place.distance <= TOUCHING)
        sweep->visit(point->id, place, sweep->data);
}

/* Strides along each edge as far as the nearest point allows, so its length costs nothing. */
void visit_touching(const Network *network, const PointTree *tree, TouchVisitor visit, void *data)
{
    Sweep sweep = {.network = network, .visit = visit, .data = data};
    for (; sweep.edge < network->edges.count && tree->count > 0; sweep.edge++) {
        uint32_t step = 2 * sweep.edge;
        Vec direction = vec_unit(step_vector(network, step));
        double length = step_length(network, step), along = 0;
        while (along <= length && !step_is_gap(network, step)) {
            Vec at = vec_step(step_start(network, step)->at, direction, along);
            double clearance = sqrt(nearest_points(tree, at, 1).squares[0]);
            if (clearance < 4 * TOUCHING)
                visit_within(tree, at, 4 * TOUCHING, visit_if_touching, &sweep);
            along += greater(clearance, 4 * TOUCHING) - 2 * TOUCHING;
        }
    }
}

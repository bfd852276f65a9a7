/* Dijkstra's search over steps and not nodes, since the way on depends on the way in. */
#include "survey/drawing/route.h"

#include "base/sorting.h"
#include "survey/drawing/turning.h"

/* Maps draw a slip as a plain crossing. The steepest slips are 1:6.6, or 8.6 degrees. */
#define STEEPEST_SLIP (10 * DEGREE)

/* A step that has been run, in the leg that leads to a place. */
typedef struct {
    uint32_t step, leg;
    uint32_t previous; /* visit, or NO_INDEX */
} Visit;

typedef struct {
    const Network *network;
    const uint32_t *partners;
    const Place *places;
    size_t count;
    LIST(Visit) visits;
    LIST(Keyed) queue; /* a heap of visits by the distance run */
    bool *settled;     /* by leg and step */
} RouteSearch;

Place nearest_place(const Network *network, Vec point)
{
    Place best = {.distance = INFINITY};
    for (uint32_t edge = 0; edge < network->edges.count; edge++) {
        Place place = place_on_edge(network, edge, point);
        if (place.distance < best.distance && !step_is_gap(network, 2 * edge))
            best = place;
    }
    return best;
}

static bool enqueue(RouteSearch *search, Visit visit, double before)
{
    Pool *pool = search->network->pool;
    Keyed entry = {.key = before + step_length(search->network, visit.step),
                   .index = (uint32_t)search->visits.count};
    TRY(LIST_PUSH(pool, search->visits, visit) && LIST_PUSH(pool, search->queue, entry));
    Keyed *heap = search->queue.items;
    size_t hole = search->queue.count - 1;
    for (; hole > 0 && heap[(hole - 1) / 2].key > entry.key; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
    return true;
}

static Keyed dequeue(RouteSearch *search)
{
    Keyed *heap = search->queue.items;
    size_t count = --search->queue.count, hole = 0;
    Keyed nearest = heap[0], last = heap[count];
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && heap[child + 1].key < heap[child].key;
        if (heap[child].key >= last.key)
            break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = last;
    return nearest;
}

/* Whether two exits belong to through tracks that cross each other. */
static bool are_crossing(const RouteSearch *search, uint32_t in, uint32_t out)
{
    const Network *network = search->network;
    uint32_t ahead = search->partners[in], behind = search->partners[out];
    if (ahead == NO_INDEX || behind == NO_INDEX || ahead == out)
        return false;
    double after = vec_cross(exit_direction(network, ahead), exit_direction(network, out));
    double before = vec_cross(exit_direction(network, in), exit_direction(network, behind));
    return after * before > 0;
}

static bool can_run(const RouteSearch *search, uint32_t in, uint32_t out)
{
    const Network *network = search->network;
    if (search->partners[in] == out)
        return true;
    if (!is_tangent(network, in, out))
        return false;
    if (!are_crossing(search, in, out))
        return true;
    Vec ahead = exit_direction(network, search->partners[in]);
    return fabs(vec_turn(ahead, exit_direction(network, out))) <= STEEPEST_SLIP;
}

static uint32_t node_of_place(const RouteSearch *search, size_t index)
{
    return search->network->vertices.items[search->places[index].vertex].node;
}

static bool trace_back(const RouteSearch *search, uint32_t last, Route *route)
{
    const Network *network = search->network;
    const Visit *visits = search->visits.items;
    size_t count = 0;
    for (uint32_t i = last; i != NO_INDEX; i = visits[i].previous)
        count++;
    TRY(LIST_RESERVE(network->pool, route->steps, count));
    route->steps.count = count;
    for (uint32_t i = last; i != NO_INDEX; i = visits[i].previous) {
        uint32_t step = visits[i].step, previous = visits[i].previous;
        route->steps.items[--count] = step;
        if (previous != NO_INDEX && are_crossing(search, step_back(visits[previous].step), step)) {
            route->slips++;
            route->first_slip = step_start(network, step)->at;
        }
    }
    return true;
}

static bool search_route(RouteSearch *search, Route *route)
{
    const Network *network = search->network;
    Exits exits = exits_of(network, node_of_place(search, 0));
    for (uint32_t i = 0; i < exits.count; i++)
        TRY(enqueue(search, (Visit){.step = exits.steps[i], .leg = 1, .previous = NO_INDEX}, 0));
    while (search->queue.count > 0) {
        Keyed nearest = dequeue(search);
        Visit visit = search->visits.items[nearest.index];
        bool *settled = &search->settled[(visit.leg - 1) * (2 * network->edges.count) + visit.step];
        if (*settled)
            continue;
        *settled = true;
        uint32_t node = step_end(network, visit.step)->node;
        uint32_t leg = visit.leg + (node == node_of_place(search, visit.leg));
        route->reached = leg > route->reached ? leg : route->reached;
        if (leg == search->count)
            return trace_back(search, nearest.index, route);
        exits = exits_of(network, node);
        for (uint32_t i = 0; i < exits.count; i++) {
            Visit next = {.step = exits.steps[i], .leg = leg, .previous = nearest.index};
            TRY(!can_run(search, step_back(visit.step), next.step) ||
                enqueue(search, next, nearest.key));
        }
    }
    return true;
}

bool find_route(Context *context, Network *network, Place *places, size_t count, Route *route)
{
    *route = (Route){.reached = 1};
    if (!cut_edges(network, places, count))
        return FAIL_MEMORY(context);
    TRY(network_index(context, network));
    RouteSearch search = {.network = network,
                          .partners = pair_exits(network),
                          .places = places,
                          .count = count,
                          .settled =
                              POOL_NEW(network->pool, bool, count * 2 * network->edges.count)};
    return (search.partners && search.settled && search_route(&search, route)) ||
           FAIL_MEMORY(context);
}

#include "survey/drawing/meeting.h"

#include "base/sorting.h"
#include "survey/drawing/overlaps.h"
#include "survey/drawing/turning.h"

/* m. Ends that miss by rounding alone are tied first, or an element shorter than TOUCHING would be
 * lost between its neighbours. */
#define ROUNDING 0.003
/* m. Lines that miss by less are one track, since two tracks lie at least 2.5 m apart. */
#define SMALL_MISS 1.0
#define MAX_GAP_TURN (60 * DEGREE) /* more is as likely a corner as a curve */
#define OWN_STRIDES 100            /* bounds the work where vertices pile up */

/* A node at which every line stops. */
typedef struct {
    uint32_t exit;
    Place touched;
} FreeEnd;

typedef struct {
    Network *network;
    LIST(FreeEnd) ends;
    PointTree tree; /* of the ends */
} Ends;

static bool is_free_end(const Network *network, Exits exits)
{
    for (uint32_t i = 1; i < exits.count; i++)
        if (vec_dot(step_vector(network, exits.steps[0]), step_vector(network, exits.steps[i])) < 0)
            return false;
    return exits.count > 0;
}

static const DrawnVertex *end_vertex(const Ends *ends, uint32_t end)
{
    return step_start(ends->network, ends->ends.items[end].exit);
}

static bool find_ends(Network *network, Ends *ends)
{
    *ends = (Ends){.network = network};
    for (uint32_t node = 0; node < network->node_count; node++) {
        Exits exits = exits_of(network, node);
        if (!is_free_end(network, exits))
            continue;
        FreeEnd end = {.exit = exits.steps[0], .touched = {.distance = INFINITY}};
        TreePoint point = {.at = step_start(network, end.exit)->at,
                           .id = (uint32_t)ends->ends.count};
        TRY(LIST_PUSH(network->pool, ends->ends, end) &&
            LIST_PUSH(network->pool, ends->tree, point));
    }
    point_tree_build(&ends->tree);
    return true;
}

/* Whether an edge is on a line that leaves the end, before that has got clear of it. */
static bool leads_from(const Ends *ends, uint32_t end, uint32_t edge)
{
    const Network *network = ends->network;
    const DrawnVertex *start = end_vertex(ends, end);
    Exits exits = exits_of(network, start->node);
    for (uint32_t i = 0; i < exits.count; i++) {
        uint32_t step = exits.steps[i];
        for (int strides = 0; strides < OWN_STRIDES && step != NO_INDEX; strides++) {
            if (step / 2 == edge)
                return true;
            if (vec_distance(step_end(network, step)->at, start->at) > SMALL_MISS)
                break;
            step = only_step_after(network, step);
        }
    }
    return false;
}

static uint32_t *separate_sets(Pool *pool, uint32_t count)
{
    uint32_t *sets = POOL_NEW(pool, uint32_t, count + 1);
    for (uint32_t i = 0; sets && i < count; i++)
        sets[i] = i;
    return sets;
}

static void unite(uint32_t *sets, uint32_t a, uint32_t b)
{
    uint32_t first = set_of(sets, a), second = set_of(sets, b);
    if (first < second)
        sets[second] = first;
    else
        sets[first] = second;
}

static void merge_nodes(Network *network, uint32_t *sets)
{
    for (size_t i = 0; i < network->vertices.count; i++)
        network->vertices.items[i].node = set_of(sets, network->vertices.items[i].node);
}

static bool tie_ends_to_ends(Network *network, double reach)
{
    Ends ends;
    uint32_t *sets = separate_sets(network->pool, network->node_count);
    TRY(sets && find_ends(network, &ends));
    for (uint32_t end = 0; end < ends.ends.count; end++) {
        Neighbours near = nearest_points(&ends.tree, end_vertex(&ends, end)->at, MAX_NEIGHBOURS);
        for (size_t i = 0; i < near.count && near.squares[i] <= square(reach); i++) {
            uint32_t other = near.points[i]->id;
            if (!leads_from(&ends, end, ends.ends.items[other].exit / 2))
                unite(sets, end_vertex(&ends, end)->node, end_vertex(&ends, other)->node);
        }
    }
    merge_nodes(network, sets);
    return true;
}

static void keep_nearest_touch(uint32_t end, Place place, void *data)
{
    Ends *ends = data;
    Place *touched = &ends->ends.items[end].touched;
    if (place.distance < touched->distance && !leads_from(ends, end, place.edge))
        *touched = place;
}

static bool tie_ends_to_segments(Network *network)
{
    Ends ends;
    LIST(Place) places = {0};
    LIST(uint32_t) nodes = {0};
    TRY(find_ends(network, &ends));
    visit_touching(network, &ends.tree, keep_nearest_touch, &ends);
    for (uint32_t end = 0; end < ends.ends.count; end++)
        if (isfinite(ends.ends.items[end].touched.distance))
            TRY(LIST_PUSH(network->pool, places, ends.ends.items[end].touched) &&
                LIST_PUSH(network->pool, nodes, end_vertex(&ends, end)->node));
    TRY(cut_edges(network, places.items, places.count));
    uint32_t *sets = separate_sets(network->pool, network->node_count);
    TRY(sets);
    for (size_t i = 0; i < places.count; i++)
        unite(sets, nodes.items[i], network->vertices.items[places.items[i].vertex].node);
    merge_nodes(network, sets);
    return true;
}

/* The chord of an arc makes equal angles with its two ends, and that of a transition makes one
 * twice the other. What is more uneven than that is a step to the side. */
static bool is_in_line(const Network *network, uint32_t from, uint32_t to, GapRule rule)
{
    Vec leaving = vec_scale(exit_direction(network, from), -1);
    Vec arriving = exit_direction(network, to);
    Vec gap = vec_sub(step_start(network, to)->at, step_start(network, from)->at);
    if (vec_length(gap) <= SMALL_MISS)
        return fabs(vec_turn(leaving, arriving)) <= MAX_GAP_TURN;
    double first = vec_turn(leaving, gap), second = vec_turn(gap, arriving);
    double uneven = fabs(first - second) - fabs(first + second) / 3;
    if (rule.one_track && first * second > 0)
        return fabs(first) < PI / 2 && fabs(second) < PI / 2;
    return (rule.one_track || vec_length(gap) <= rule.longest) &&
           fabs(first) + fabs(second) <= MAX_GAP_TURN && vec_length(gap) * uneven / 2 <= SMALL_MISS;
}

static bool is_single(const Ends *ends, uint32_t end)
{
    return exits_of(ends->network, end_vertex(ends, end)->node).count == 1;
}

/* The shortest first, and one to each end. */
static bool bridge_gaps(Network *network, GapRule rule)
{
    Ends ends;
    LIST(Keyed) gaps = {0};
    TRY(find_ends(network, &ends));
    for (uint32_t end = 0; end < ends.ends.count; end++) {
        Neighbours near = nearest_points(&ends.tree, end_vertex(&ends, end)->at, MAX_NEIGHBOURS);
        for (size_t i = 0; i < near.count; i++) {
            Keyed gap = {.key = near.squares[i], .index = end, .other = near.points[i]->id};
            uint32_t from = ends.ends.items[end].exit, to = ends.ends.items[gap.other].exit;
            if (is_single(&ends, end) && is_single(&ends, gap.other) &&
                !leads_from(&ends, end, to / 2) && is_in_line(network, from, to, rule))
                TRY(LIST_PUSH(network->pool, gaps, gap));
        }
    }
    bool *taken = POOL_NEW(network->pool, bool, ends.ends.count + 1);
    TRY(taken);
    if (gaps.count > 1)
        sort_keyed(gaps.items, gaps.count);
    for (size_t i = 0; i < gaps.count; i++) {
        Keyed gap = gaps.items[i];
        if (taken[gap.index] || taken[gap.other])
            continue;
        taken[gap.index] = taken[gap.other] = true;
        Edge edge = {
            .vertices = {(uint32_t)(end_vertex(&ends, gap.index) - network->vertices.items),
                         (uint32_t)(end_vertex(&ends, gap.other) - network->vertices.items)},
            .segment = NO_INDEX};
        TRY(LIST_PUSH(network->pool, network->edges, edge));
    }
    return true;
}

bool connect_lines(Context *context, Network *network, GapRule rule)
{
    bool done = tie_ends_to_ends(network, ROUNDING) && network_index(context, network) &&
                tie_ends_to_ends(network, TOUCHING) && network_index(context, network) &&
                tie_ends_to_segments(network) && network_index(context, network) &&
                drop_overlaps(network) && network_index(context, network) &&
                bridge_gaps(network, rule) && network_index(context, network);
    return done || FAIL_MEMORY(context);
}

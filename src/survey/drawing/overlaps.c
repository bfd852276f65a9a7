#include "survey/drawing/overlaps.h"

/* From a junction to the next, or to an end. */
typedef struct {
    uint32_t first_step, last_node;
    size_t steps;
    double length;
} Reach;

static Reach reach_from(const Network *network, uint32_t exit)
{
    Reach reach = {.first_step = exit};
    for (uint32_t step = exit; step != NO_INDEX; step = only_step_after(network, step)) {
        reach.last_node = step_end(network, step)->node;
        reach.steps++;
        reach.length += step_length(network, step);
    }
    return reach;
}

/* Whether each vertex of one reach touches the other, at about the same distance along it. */
static bool lies_on(const Network *network, Reach reach, Reach other)
{
    uint32_t beside = other.first_step;
    double ahead = step_length(network, beside);
    for (uint32_t step = reach.first_step; step != NO_INDEX;
         step = only_step_after(network, step)) {
        ahead -= step_length(network, step);
        while (ahead < 0 && only_step_after(network, beside) != NO_INDEX) {
            beside = only_step_after(network, beside);
            ahead += step_length(network, beside);
        }
        if (place_on_edge(network, beside / 2, step_end(network, step)->at).distance > 2 * TOUCHING)
            return false;
    }
    return true;
}

static bool overlap(const Network *network, Reach a, Reach b)
{
    return a.last_node == b.last_node && fabs(a.length - b.length) <= 4 * TOUCHING &&
           lies_on(network, a, b) && lies_on(network, b, a);
}

static void drop_reach(const Network *network, Reach reach, bool *dropped)
{
    for (uint32_t step = reach.first_step; step != NO_INDEX; step = only_step_after(network, step))
        dropped[step / 2] = true;
}

bool drop_overlaps(Network *network)
{
    LIST(Reach) reaches = {0};
    bool *dropped = POOL_NEW(network->pool, bool, network->edges.count + 1);
    TRY(dropped);
    for (uint32_t node = 0; node < network->node_count; node++) {
        Exits exits = exits_of(network, node);
        reaches.count = 0;
        for (uint32_t i = 0; i < exits.count && exits.count > 2; i++) {
            Reach reach = reach_from(network, exits.steps[i]);
            size_t twin = 0;
            if (reach.last_node <= node)
                continue;
            while (twin < reaches.count && !overlap(network, reach, reaches.items[twin]))
                twin++;
            if (twin == reaches.count) {
                TRY(LIST_PUSH(network->pool, reaches, reach));
            } else if (reach.steps > reaches.items[twin].steps) {
                drop_reach(network, reaches.items[twin], dropped);
                reaches.items[twin] = reach;
            } else {
                drop_reach(network, reach, dropped);
            }
        }
    }
    drop_edges(network, dropped);
    return true;
}

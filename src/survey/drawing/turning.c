#include "survey/drawing/turning.h"

#include "base/sorting.h"

/* m over which a direction is taken: beyond the jitter of vertices, yet short of the next bend. */
#define NEAR_REACH 3.0
/* m; by here even a branch that leaves on a transition has parted from the through track. */
#define FAR_REACH 20.0
#define FAR_WEIGHT 0.05 /* so small that the far turn only settles a tie of the near ones */
#define MAX_STRIDES 500 /* bounds the work where vertices pile up */
/* A quarter circle that is drawn with two chords turns by 45 degrees, and is still a curve. */
#define SHARP_CORNER (60 * DEGREE)
/* The traced turnouts of a tramway turn by up to 31 degrees. */
#define SHARP_JUNCTION (35 * DEGREE)

static double step_turn(const Network *network, uint32_t from, uint32_t to)
{
    return fabs(vec_turn(step_vector(network, from), step_vector(network, to)));
}

static uint32_t straightest_after(const Network *network, uint32_t step)
{
    Exits exits = exits_of(network, step_end(network, step)->node);
    uint32_t best = NO_INDEX;
    double least = exits.count == 2 ? INFINITY : SHARP_CORNER;
    for (uint32_t i = 0; i < exits.count; i++) {
        double turn = step_turn(network, step, exits.steps[i]);
        if (exits.steps[i] != step_back(step) && turn < least) {
            least = turn;
            best = exits.steps[i];
        }
    }
    return best;
}

/* Adds up the steps, so that lines which just miss each other do not turn the chord. */
static Vec chord_along(const Network *network, uint32_t step, double reach)
{
    Vec chord = {0, 0};
    for (int strides = 0; strides < MAX_STRIDES && step != NO_INDEX; strides++) {
        Vec side = step_vector(network, step);
        if (vec_length(vec_add(chord, side)) >= reach)
            return vec_step(chord, vec_unit(side), reach - vec_length(chord));
        chord = vec_add(chord, side);
        step = straightest_after(network, step);
    }
    return chord;
}

Vec exit_direction(const Network *network, uint32_t exit)
{
    return vec_unit(chord_along(network, exit, NEAR_REACH));
}

static double turn_within(const Network *network, uint32_t a, uint32_t b, double reach)
{
    return PI - fabs(vec_turn(chord_along(network, a, reach), chord_along(network, b, reach)));
}

bool is_tangent(const Network *network, uint32_t a, uint32_t b)
{
    if (a == b)
        return false;
    if (exits_of(network, step_start(network, a)->node).count > 2)
        return turn_within(network, a, b, NEAR_REACH) <= SHARP_JUNCTION;
    return step_is_gap(network, a) || step_is_gap(network, b) ||
           step_turn(network, step_back(a), b) <= SHARP_CORNER ||
           turn_within(network, a, b, NEAR_REACH) <= SHARP_CORNER;
}

/* One segment or one true arc goes on, whatever touches it. */
static double pairing_cost(const Network *network, uint32_t a, uint32_t b)
{
    const Edge *first = step_edge(network, a), *second = step_edge(network, b);
    if (first->segment == second->segment || (first->arc && first->arc == second->arc))
        return -1;
    return turn_within(network, a, b, NEAR_REACH) +
           FAR_WEIGHT * turn_within(network, a, b, FAR_REACH);
}

uint32_t *pair_exits(const Network *network)
{
    LIST(Keyed) pairs = {0};
    uint32_t *partners = POOL_NEW(network->pool, uint32_t, 2 * network->edges.count + 1);
    if (!partners)
        return NULL;
    for (size_t step = 0; step < 2 * network->edges.count; step++)
        partners[step] = NO_INDEX;
    for (uint32_t node = 0; node < network->node_count; node++) {
        Exits exits = exits_of(network, node);
        pairs.count = 0;
        for (uint32_t i = 0; i < exits.count; i++)
            for (uint32_t j = 0; j < i; j++) {
                Keyed pair = {.index = exits.steps[i], .other = exits.steps[j]};
                if (!is_tangent(network, pair.index, pair.other))
                    continue;
                pair.key = exits.count > 2 ? pairing_cost(network, pair.index, pair.other) : 0;
                if (!LIST_PUSH(network->pool, pairs, pair))
                    return NULL;
            }
        if (pairs.count > 1)
            sort_keyed(pairs.items, pairs.count);
        for (size_t i = 0; i < pairs.count; i++) {
            Keyed pair = pairs.items[i];
            if (partners[pair.index] == NO_INDEX && partners[pair.other] == NO_INDEX) {
                partners[pair.index] = pair.other;
                partners[pair.other] = pair.index;
            }
        }
    }
    return partners;
}

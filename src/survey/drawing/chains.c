#include "survey/drawing/chains.h"

#include "survey/drawing/turning.h"

#include <stdlib.h>

#define SAME_LENGTH 0.001 /* m; far above the rounding of a sum, whatever its order */
/* An arc entity of CAD always runs anticlockwise, so it counts only where there is nothing else. */
#define ARC_VOTE 1e-6

typedef struct {
    const Network *network;
    const uint32_t *partners;
    bool *taken; /* by edge */
} Walk;

static uint32_t step_after(const Walk *walk, uint32_t step)
{
    return walk->partners[step_back(step)];
}

static void turn_round(Steps *steps)
{
    for (size_t i = 0; 2 * i < steps->count; i++) {
        uint32_t first = steps->items[i], last = steps->items[steps->count - 1 - i];
        steps->items[i] = step_back(last);
        steps->items[steps->count - 1 - i] = step_back(first);
    }
}

static bool add_chain(const Walk *walk, uint32_t first, Chains *chains)
{
    const Network *network = walk->network;
    Chain chain = {.least_node = NO_INDEX};
    double forward = 0;
    for (uint32_t step = first; step != NO_INDEX && !walk->taken[step / 2];
         step = step_after(walk, step)) {
        double length = step_length(network, step);
        double vote = step_edge(network, step)->arc ? ARC_VOTE * length : length;
        uint32_t start = step_start(network, step)->node, end = step_end(network, step)->node;
        walk->taken[step / 2] = true;
        chain.length += length;
        chain.least_node = start < chain.least_node ? start : chain.least_node;
        chain.least_node = end < chain.least_node ? end : chain.least_node;
        if (!step_is_gap(network, step))
            forward += step % 2 ? -vote : vote;
        TRY(LIST_PUSH(network->pool, chain.steps, step));
    }
    if (forward < 0)
        turn_round(&chain.steps);
    return LIST_PUSH(network->pool, *chains, chain);
}

/* A ring opens at a gap if it has one, and otherwise beside its longest segment, where no curve is
 * cut in two. */
static bool opens_better(const Network *network, uint32_t step, uint32_t than)
{
    const DrawnVertex *start = step_start(network, step), *other = step_start(network, than);
    double longer = step_length(network, step) - step_length(network, than);
    if (step_is_gap(network, step) != step_is_gap(network, than))
        return step_is_gap(network, step);
    if (!start->arc != !other->arc)
        return !start->arc;
    return fabs(longer) > SAME_LENGTH ? longer > 0 : start->node < other->node;
}

static bool add_ring(const Walk *walk, uint32_t member, Chains *chains)
{
    uint32_t best = member, step = member;
    do {
        if (opens_better(walk->network, step, best))
            best = step;
        if (opens_better(walk->network, step_back(step), best))
            best = step_back(step);
        step = step_after(walk, step);
    } while (step != member);
    if (step_is_gap(walk->network, best)) {
        walk->taken[best / 2] = true;
        best = step_after(walk, best);
    }
    return add_chain(walk, best, chains);
}

static int longest_first(const void *first, const void *second)
{
    const Chain *a = first, *b = second;
    double longer = round(a->length / SAME_LENGTH) - round(b->length / SAME_LENGTH);
    if (longer != 0)
        return longer > 0 ? -1 : 1;
    if (a->least_node != b->least_node)
        return a->least_node < b->least_node ? -1 : 1;
    return (a->steps.items[0] > b->steps.items[0]) - (a->steps.items[0] < b->steps.items[0]);
}

/* Each edge is probed at its two ends and its middle. */
enum { PROBES = 3 };

typedef struct {
    uint32_t *ranks; /* by edge, of its chain */
    bool *covered;   /* by probe */
} Cover;

static void mark_covered(uint32_t probe, Place place, void *data)
{
    Cover *cover = data;
    cover->covered[probe] |= cover->ranks[place.edge] < cover->ranks[probe / PROBES];
}

static bool is_covered(const Cover *cover, Steps steps)
{
    for (size_t i = 0; i < steps.count; i++)
        for (uint32_t probe = 0; probe < PROBES; probe++)
            if (!cover->covered[steps.items[i] / 2 * PROBES + probe])
                return false;
    return true;
}

/* Such are lines that were drawn twice, with other vertices. */
static bool drop_covered(const Network *network, Chains *chains)
{
    PointTree probes = {0};
    Cover cover = {.ranks = POOL_NEW(network->pool, uint32_t, network->edges.count),
                   .covered = POOL_NEW(network->pool, bool, PROBES * network->edges.count)};
    TRY(cover.ranks && cover.covered);
    for (uint32_t rank = 1; rank < chains->count; rank++)
        for (size_t i = 0; i < chains->items[rank].steps.count; i++) {
            uint32_t step = chains->items[rank].steps.items[i];
            cover.ranks[step / 2] = rank;
            for (uint32_t probe = 0; probe < PROBES; probe++) {
                TreePoint point = {.at = vec_step(step_start(network, step)->at,
                                                  step_vector(network, step), probe / 2.0),
                                   .id = step / 2 * PROBES + probe};
                TRY(LIST_PUSH(network->pool, probes, point));
            }
        }
    point_tree_build(&probes);
    visit_touching(network, &probes, mark_covered, &cover);
    size_t kept = 0;
    for (size_t i = 0; i < chains->count; i++)
        if (!is_covered(&cover, chains->items[i].steps))
            chains->items[kept++] = chains->items[i];
    chains->count = kept;
    return true;
}

bool find_chains(const Network *network, Chains *chains)
{
    uint32_t steps = 2 * (uint32_t)network->edges.count;
    Walk walk = {.network = network,
                 .partners = pair_exits(network),
                 .taken = POOL_NEW(network->pool, bool, network->edges.count + 1)};
    *chains = (Chains){0};
    TRY(walk.partners && walk.taken);
    for (uint32_t step = 0; step < steps; step++)
        if (walk.partners[step] == NO_INDEX && !walk.taken[step / 2])
            TRY(add_chain(&walk, step, chains));
    for (uint32_t step = 0; step < steps; step += 2)
        if (!walk.taken[step / 2])
            TRY(add_ring(&walk, step, chains));
    if (chains->count < 2)
        return true;
    qsort(chains->items, chains->count, sizeof *chains->items, longest_first);
    return drop_covered(network, chains);
}

typedef LIST(TrackPoint) Points;

static bool add_vertex(const Network *network, const DrawnVertex *vertex, Points *points)
{
    Linework *linework = network->linework;
    const TrackPoint *drawn = &network->lines->points[vertex->point];
    for (uint32_t i = 0; i < vertex->repeats; i++)
        TRY(LIST_PUSH(linework->pool, *points, drawn[i]));
    if (vertex->repeats > 0)
        return true;
    TrackPoint cut = *drawn;
    cut.at = vertex->at;
    cut.record = (uint32_t)(linework->records + linework->made.count);
    return LIST_PUSH(linework->pool, linework->made, drawn->record) &&
           LIST_PUSH(linework->pool, *points, cut);
}

/* The points of a vertex come in the direction of the step. */
static bool add_end(const Network *network, const DrawnVertex *vertex, uint32_t step,
                    Points *points)
{
    size_t first = points->count;
    TRY(add_vertex(network, vertex, points));
    if (step % 2)
        reverse_points(points->items + first, points->count - first);
    return true;
}

/* Where two lines meet, both their vertices are kept. A cut that is only passed needs no point. */
static bool add_joint(const Network *network, uint32_t in, uint32_t out, Points *points)
{
    const DrawnVertex *end = step_end(network, in), *start = step_start(network, out);
    if (end != start)
        return add_end(network, end, in, points) && add_end(network, start, out, points);
    return end->repeats == 0 || add_end(network, end, step_is_gap(network, in) ? out : in, points);
}

/* Two loose ends in a row stand for a gap, so a lone segment between gaps gets a middle. */
static bool mark_gap(const Network *network, uint32_t step, Points *points)
{
    TrackPoint end = points->items[points->count - 1];
    if (points->count > 1 && !end.loose_end && points->items[points->count - 2].loose_end) {
        DrawnVertex middle = {
            .at = vec_scale(vec_add(points->items[points->count - 2].at, end.at), 0.5),
            .point = step_start(network, step)->point};
        points->count--;
        TRY(add_vertex(network, &middle, points) &&
            LIST_PUSH(network->linework->pool, *points, end));
    }
    points->items[points->count - 1].loose_end = true;
    return true;
}

bool steps_to_track(const Network *network, Steps steps, Track *track)
{
    Points points = {0};
    TRY(add_end(network, step_start(network, steps.items[0]), steps.items[0], &points));
    for (size_t i = 0; i < steps.count; i++) {
        const DrawnVertex *end = step_end(network, steps.items[i]);
        bool is_gap = step_is_gap(network, steps.items[i]);
        TRY(!is_gap || mark_gap(network, steps.items[i], &points));
        size_t next = points.count;
        TRY(i + 1 == steps.count ? add_end(network, end, steps.items[i], &points)
                                 : add_joint(network, steps.items[i], steps.items[i + 1], &points));
        if (is_gap && next < points.count)
            points.items[next].loose_end = true;
    }
    *track = (Track){.points = points.items, .count = points.count};
    return true;
}

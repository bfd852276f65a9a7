#include "survey/runs/matching.h"

#define CLOSE_CALL 100.0 /* m at a doubtful distance; a turnout passes it in less */
#define STRAY_NODES 2    /* off the track between nodes on it, that are error and no other track */
#define VEER_BASE 20.0   /* m over which a change of offset is measured */
#define VEER 0.25        /* m in that base: a turnout for 200 km/h does more, and drift does less */
#define VEER_SIGMAS 6.0  /* of the noise of the nodes, which may add to it */
#define TOE_SLOPE 0.001  /* at which a turnout has not yet moved the track by 5 mm */

bool turn_round(Pool *pool, RunPiece *piece)
{
    TraceNode *nodes = piece->trace.nodes.items;
    size_t count = piece->trace.nodes.count;
    reverse_points(piece->points.points, piece->points.count);
    piece->is_turned = !piece->is_turned;
    for (size_t i = 0; i < count; i++)
        nodes[i].first = i + 1 < count ? piece->points.count - nodes[i + 1].first : 0;
    for (size_t i = 0; i < count / 2; i++) {
        TraceNode kept = nodes[i];
        nodes[i] = nodes[count - 1 - i];
        nodes[count - 1 - i] = kept;
    }
    return index_trace(pool, &piece->trace);
}

/* 1 if a node lies along the spine, -1 if against it, and 0 if it is not on it. */
static int way_of(Abeam place, const TraceNode *node)
{
    if (!is_alongside(place, node->direction, OTHER_TRACK))
        return 0;
    return vec_dot(place.direction, node->direction) > 0 ? 1 : -1;
}

Abeam *follow_spine(Pool *pool, const Trace *spine, const Trace *trace)
{
    const TraceNode *nodes = trace->nodes.items;
    Abeam *places = POOL_NEW(pool, Abeam, trace->nodes.count);
    size_t side = nearest_side(spine, nodes[0].at);
    for (size_t i = 0; places && i < trace->nodes.count; i++) {
        places[i] = abeam_of_node(spine, &nodes[i], side, OTHER_TRACK);
        side = places[i].side;
    }
    /* Walking back mends a start on the wrong turn of a loop, and judges the node just before
     * one on the spine from there. */
    for (size_t i = trace->nodes.count - 1; places && i > 0; i--) {
        if (way_of(places[i], &nodes[i]) == 0)
            continue;
        Abeam walked = abeam_from(spine, nodes[i - 1].at, places[i].side);
        if (way_of(walked, &nodes[i - 1]) != 0 || way_of(places[i - 1], &nodes[i - 1]) == 0)
            places[i - 1] = walked;
    }
    return places;
}

/* The end of the nodes from `first` that are of its kind. */
static size_t end_of_kind(const RunMatch *match, size_t first)
{
    size_t end = first;
    while (end < match->count && match->verdicts[end].kind == match->verdicts[first].kind)
        end++;
    return end;
}

static void set_kind(const RunMatch *match, size_t first, size_t end, NodeKind kind)
{
    for (size_t i = first; i < end; i++)
        match->verdicts[i].kind = kind;
}

/* A stretch is judged as a whole, so that a run near the limit is not cut at every waver.
 * True if a long one is only just too far off. */
static bool find_shared(const RunMatch *match)
{
    const TraceNode *nodes = match->piece->trace.nodes.items;
    bool is_close_call = false;
    for (size_t i = 0; i < match->count; i++)
        if (way_of(match->places[i], &nodes[i]) > 0)
            match->verdicts[i].kind = NODE_SHARED;
    for (size_t first = 0, end = 0; first < match->count; first = end) {
        size_t close = 0;
        end = end_of_kind(match, first);
        for (size_t i = first; i < end; i++)
            close += fabs(match->places[i].offset) <= SAME_TRACK;
        if (match->verdicts[first].kind == NODE_AWAY || 2 * close >= end - first)
            continue;
        set_kind(match, first, end, NODE_AWAY);
        is_close_call |= nodes[end - 1].station - nodes[first].station > CLOSE_CALL;
    }
    return is_close_call;
}

static bool is_shared(const RunMatch *match, size_t index)
{
    return index < match->count && match->verdicts[index].kind == NODE_SHARED;
}

static double distance_between(const RunMatch *match, size_t a, size_t b)
{
    const TraceNode *nodes = match->piece->trace.nodes.items;
    return fabs(nodes[a].station - nodes[b].station);
}

/* The shared node that is VEER_BASE on from another, or the last before that; `way` is 1 or -1. */
static size_t base_from(const RunMatch *match, size_t from, int way)
{
    size_t to = from;
    while (distance_between(match, from, to) < VEER_BASE && is_shared(match, to + way))
        to += way;
    return to;
}

/* Whether the piece is leaving the spine at the last shared node; `way` leads away from there. */
static bool veers(const RunMatch *match, size_t last, int way)
{
    size_t base = base_from(match, last, way);
    Abeam at = match->places[last], before = match->places[base];
    /* A bias keeps its direction on the map, so a curve changes its part across the track. */
    double turned = SAME_TRACK * fabs(vec_turn(before.direction, at.direction));
    double allowed = VEER * greater(distance_between(match, last, base) / VEER_BASE, 1) + turned +
                     VEER_SIGMAS * match->piece->noise + at.doubt + before.doubt;
    return fabs(at.offset - before.offset) > allowed;
}

static size_t slot_of(const Trace *spine, Abeam place)
{
    if (place.station < 0)
        return 0;
    return place.station > trace_length(spine) ? spine->nodes.count : place.side + 1;
}

/* Makes the nodes [first, end) fill the spine, if they go on from shared ones where it is open. */
static bool fill_in(const RunMatch *match, size_t first, size_t end)
{
    const Trace *spine = match->spine;
    bool from_shared = is_shared(match, first - 1), to_shared = is_shared(match, end);
    if (!from_shared && !to_shared)
        return false;
    Abeam entry = match->places[end - 1], exit = entry;
    if (from_shared)
        entry = abeam_from(spine, match->piece->trace.nodes.items[first].at,
                           match->places[first - 1].side);
    if (!to_shared)
        exit = entry;
    size_t low = slot_of(spine, entry), high = slot_of(spine, exit);
    if (!entry.is_open || !exit.is_open || low > high ||
        (from_shared && veers(match, first - 1, -1)) || (to_shared && veers(match, end, 1)))
        return false;
    /* Beyond an end, or through one whole gap, the piece may wind as it likes. */
    bool is_free = from_shared && to_shared ? low == high : low == 0 || low == spine->nodes.count;
    for (size_t i = first; i < end && !is_free; i++)
        if (!match->places[i].is_open)
            return false;

    double from = match->places[from_shared ? first - 1 : end].offset;
    double to = match->places[to_shared ? end : first - 1].offset;
    for (size_t i = first, slot = from_shared || is_free ? low : 0; i < end; i++) {
        size_t own = slot_of(spine, match->places[i]);
        slot = !is_free && own > slot ? own : slot;
        double share = (double)(i + 1 - first) / (double)(end + 1 - first);
        match->verdicts[i] =
            (NodeVerdict){.kind = NODE_FILLS, .slot = slot, .shift = from + share * (to - from)};
    }
    return true;
}

static void find_filling(const RunMatch *match)
{
    for (size_t first = 0, end = 0; first < match->count; first = end) {
        end = end_of_kind(match, first);
        if (match->verdicts[first].kind != NODE_AWAY || fill_in(match, first, end))
            continue;
        if (end - first <= STRAY_NODES && is_shared(match, first - 1) && is_shared(match, end))
            set_kind(match, first, end, NODE_SHARED);
    }
}

/* Gives the turnout to the track that leaves: back to where the offset stops changing, and one
 * base more. Returns the number of nodes given. */
static size_t give_up_turnout(const RunMatch *match, size_t last, int way)
{
    const Abeam *places = match->places;
    double hand = copysign(1, places[last].offset - places[base_from(match, last, way)].offset);
    size_t toe = last, base = base_from(match, toe, way);
    while (base != toe && hand * (places[toe].offset - places[base].offset) >
                              TOE_SLOPE * distance_between(match, toe, base)) {
        toe += way;
        base = base_from(match, toe, way);
    }
    return (way > 0 ? base - last : last - base) + 1;
}

static bool parts_at(const RunMatch *match, size_t last, int way)
{
    size_t outside = last - way;
    return outside < match->count ? match->verdicts[outside].kind == NODE_AWAY
                                  : veers(match, last, way);
}

static void find_partings(const RunMatch *match)
{
    for (size_t first = 0, end = 0; first < match->count; first = end) {
        end = end_of_kind(match, first);
        if (!is_shared(match, first))
            continue;
        size_t head = parts_at(match, first, 1) ? give_up_turnout(match, first, 1) : 0;
        size_t tail = parts_at(match, end - 1, -1) ? give_up_turnout(match, end - 1, -1) : 0;
        set_kind(match, first, first + head, NODE_AWAY);
        set_kind(match, end - tail, end, NODE_AWAY);
    }
}

bool match_piece(Pool *pool, const Trace *spine, RunPiece *piece, RunMatch *match)
{
    *match = (RunMatch){.spine = spine, .piece = piece, .count = piece->trace.nodes.count};
    match->places = follow_spine(pool, spine, &piece->trace);
    match->verdicts = POOL_NEW(pool, NodeVerdict, match->count);
    TRY(match->places && match->verdicts);
    ptrdiff_t way = 0;
    for (size_t i = 0; i < match->count; i++)
        way += way_of(match->places[i], &piece->trace.nodes.items[i]);
    if (way < 0) {
        pool_release(pool, match->places);
        TRY(turn_round(pool, piece));
        match->places = follow_spine(pool, spine, &piece->trace);
        TRY(match->places);
    }
    match->is_close_call = find_shared(match);
    find_filling(match);
    find_partings(match);
    return true;
}

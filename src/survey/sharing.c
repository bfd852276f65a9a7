/* The longest piece starts a spine. Others join it where they lie alongside, and lengthen it where
 * they run on beyond its ends or through its gaps. What is left over starts the next. */
#include "survey/sharing.h"

#include <stdlib.h>

#define SAME_TRACK 2.25  /* m; midway between runs that surely share a track and two tracks */
#define CLOSE_CALL 100.0 /* m at a doubtful distance; a turnout passes it in less */
#define LEAST_NODES 3    /* of a piece: fewer give no curvature */
#define STRAY_NODES 2    /* off the track between nodes on it, that are error and no other track */
#define VEER_BASE 20.0   /* m over which a change of offset is measured */
#define VEER 0.25        /* m in that base: a turnout for 200 km/h does more, and drift does less */
#define VEER_SIGMAS 6.0  /* of the noise of the nodes, which may add to it */
#define TOE_SLOPE 0.001  /* at which a turnout has not yet moved the track by 5 mm */
#define LONGEST_LINK 350.0 /* m between pieces that follow each other; a fit bridges as much */
#define STRAIGHT_ON 0.7    /* least cosine between their ends */

typedef enum {
    NODE_AWAY,
    NODE_SHARED,
    NODE_FILLS /* where the spine is open */
} NodeKind;

typedef struct {
    NodeKind kind;
    size_t slot;  /* the node of the spine before which it fills in */
    double shift; /* to the left of the spine, by the shared nodes beside it */
} Verdict;

/* A piece against a spine. */
typedef struct {
    const Trace *spine;
    const Piece *piece;
    Abeam *places;
    Verdict *verdicts;
    size_t count;
} Match;

bool add_piece(Pool *pool, Piece piece, Pieces *pieces, Sharing *sharing)
{
    TRY(trace_points(pool, &piece.points, piece.noise, &piece.trace));
    if (piece.trace.nodes.count < LEAST_NODES)
        return LIST_PUSH(pool, sharing->strays, piece);
    return LIST_PUSH(pool, *pieces, piece);
}

static bool turn_round(Pool *pool, Piece *piece)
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
static size_t end_of_kind(const Match *match, size_t first)
{
    size_t end = first;
    while (end < match->count && match->verdicts[end].kind == match->verdicts[first].kind)
        end++;
    return end;
}

static void set_kind(const Match *match, size_t first, size_t end, NodeKind kind)
{
    for (size_t i = first; i < end; i++)
        match->verdicts[i].kind = kind;
}

/* A stretch is judged as a whole, so that a run near the limit is not cut at every waver.
 * True if a long one is only just too far off. */
static bool find_shared(const Match *match)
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

static bool is_shared(const Match *match, size_t index)
{
    return index < match->count && match->verdicts[index].kind == NODE_SHARED;
}

static double distance_between(const Match *match, size_t a, size_t b)
{
    const TraceNode *nodes = match->piece->trace.nodes.items;
    return fabs(nodes[a].station - nodes[b].station);
}

/* The shared node that is VEER_BASE on from another, or the last before that; `way` is 1 or -1. */
static size_t base_from(const Match *match, size_t from, int way)
{
    size_t to = from;
    while (distance_between(match, from, to) < VEER_BASE && is_shared(match, to + way))
        to += way;
    return to;
}

/* Whether the piece is leaving the spine at the last shared node; `way` leads away from there. */
static bool veers(const Match *match, size_t last, int way)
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
static bool fill_in(const Match *match, size_t first, size_t end)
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
            (Verdict){.kind = NODE_FILLS, .slot = slot, .shift = from + share * (to - from)};
    }
    return true;
}

static void find_filling(const Match *match)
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
static size_t give_up_turnout(const Match *match, size_t last, int way)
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

static bool parts_at(const Match *match, size_t last, int way)
{
    size_t outside = last - way;
    return outside < match->count ? match->verdicts[outside].kind == NODE_AWAY
                                  : veers(match, last, way);
}

static void find_partings(const Match *match)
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

static bool lengthen_spine(Pool *pool, const Match *match, Trace *spine)
{
    Trace longer = {.tree = spine->tree};
    size_t taken = 0;
    for (size_t i = 0; i < match->count; i++) {
        Verdict verdict = match->verdicts[i];
        TraceNode node = match->piece->trace.nodes.items[i];
        if (verdict.kind != NODE_FILLS || verdict.slot < taken)
            continue;
        for (; taken < verdict.slot; taken++)
            TRY(LIST_PUSH(pool, longer.nodes, spine->nodes.items[taken]));
        node.at = vec_step(node.at, vec_left(node.direction), -verdict.shift);
        /* A side that is too short would have no direction. */
        bool crowds = (taken > 0 &&
                       vec_distance(node.at, spine->nodes.items[taken - 1].at) < NODE_SPAN / 2) ||
                      (taken < spine->nodes.count &&
                       vec_distance(node.at, spine->nodes.items[taken].at) < NODE_SPAN / 2);
        TRY(crowds || LIST_PUSH(pool, longer.nodes, node));
    }
    if (longer.nodes.count == 0)
        return true;
    for (; taken < spine->nodes.count; taken++)
        TRY(LIST_PUSH(pool, longer.nodes, spine->nodes.items[taken]));
    pool_release(pool, spine->nodes.items);
    *spine = longer;
    return index_trace(pool, spine);
}

typedef struct {
    Pool *pool;
    Sharing *sharing;
    Bundle bundle;
    Pieces waiting; /* may yet join this bundle */
    Pieces later;   /* have left its track */
} Sorter;

/* Cuts the piece where it leaves the track, and hands on the parts. */
static bool hand_out(Sorter *sorter, const Match *match)
{
    const Piece *whole = match->piece;
    const TraceNode *nodes = whole->trace.nodes.items;
    for (size_t first = 0, end = 0; first < match->count; first = end) {
        bool is_away = match->verdicts[first].kind == NODE_AWAY;
        while (end < match->count && (match->verdicts[end].kind == NODE_AWAY) == is_away)
            end++;
        size_t from = first > 0 ? nodes[first].first : 0;
        size_t to = end < match->count ? nodes[end].first : whole->points.count;
        Piece part = {.points = {.points = whole->points.points + from, .count = to - from},
                      .noise = whole->noise,
                      .is_turned = whole->is_turned};
        sorter->sharing->partings += first > 0;
        TRY(add_piece(sorter->pool, part, is_away ? &sorter->later : &sorter->bundle.pieces,
                      sorter->sharing));
    }
    return true;
}

/* Takes what lies on the bundle's track, if anything does. */
static bool take_alongside(Sorter *sorter, Piece *piece, bool *taken)
{
    Pool *pool = sorter->pool;
    Trace *spine = &sorter->bundle.spine;
    Match match = {.spine = spine, .piece = piece, .count = piece->trace.nodes.count};
    match.places = follow_spine(pool, spine, &piece->trace);
    match.verdicts = POOL_NEW(pool, Verdict, match.count);
    TRY(match.places && match.verdicts);
    ptrdiff_t way = 0;
    for (size_t i = 0; i < match.count; i++)
        way += way_of(match.places[i], &piece->trace.nodes.items[i]);
    if (way < 0) {
        pool_release(pool, match.places);
        TRY(turn_round(pool, piece));
        match.places = follow_spine(pool, spine, &piece->trace);
        TRY(match.places);
    }
    sorter->sharing->has_close_call |= find_shared(&match);
    find_filling(&match);
    find_partings(&match);
    *taken = match.verdicts[0].kind != NODE_AWAY || end_of_kind(&match, 0) < match.count;
    TRY(!*taken || (hand_out(sorter, &match) && lengthen_spine(pool, &match, spine)));
    pool_release(pool, match.places);
    pool_release(pool, match.verdicts);
    return true;
}

/* An end of a trace, facing outwards. */
static TraceNode outward_end(const Trace *trace, bool is_last)
{
    TraceNode end = trace->nodes.items[is_last ? trace->nodes.count - 1 : 0];
    end.direction = vec_scale(end.direction, is_last ? 1 : -1);
    return end;
}

/* As (along, left) of the mean of the two directions, which an arc between them follows. */
static Vec link_between(TraceNode from, TraceNode to)
{
    if (vec_dot(from.direction, to.direction) > -STRAIGHT_ON)
        return (Vec){INFINITY, INFINITY};
    return vec_in_frame(vec_sub(to.at, from.at), vec_unit(vec_sub(from.direction, to.direction)));
}

typedef struct {
    size_t piece;
    bool at_spine_end, at_piece_end;
    Vec link;
} Sequel;

/* The nearest piece that continues the spine without overlapping it; its link is infinite if there
 * is none. */
static Sequel find_sequel(const Sorter *sorter)
{
    Sequel best = {.link = {INFINITY, 0}};
    for (size_t i = 0; i < sorter->waiting.count; i++)
        for (int ends = 0; ends < 4; ends++) {
            Sequel sequel = {.piece = i, .at_spine_end = ends / 2, .at_piece_end = ends % 2};
            sequel.link =
                link_between(outward_end(&sorter->bundle.spine, sequel.at_spine_end),
                             outward_end(&sorter->waiting.items[i].trace, sequel.at_piece_end));
            if (sequel.link.east > -NODE_SPAN / 2 && fabs(sequel.link.north) <= SAME_TRACK &&
                sequel.link.east < lesser(best.link.east, LONGEST_LINK))
                best = sequel;
        }
    return best;
}

static bool take_sequel(Sorter *sorter, Sequel sequel)
{
    Pool *pool = sorter->pool;
    Trace *spine = &sorter->bundle.spine;
    Piece piece = sorter->waiting.items[sequel.piece];
    sorter->waiting.items[sequel.piece] = sorter->waiting.items[--sorter->waiting.count];
    TRY(sequel.at_spine_end != sequel.at_piece_end || turn_round(pool, &piece));
    Match match = {.spine = spine, .piece = &piece, .count = piece.trace.nodes.count};
    match.verdicts = POOL_NEW(pool, Verdict, match.count);
    TRY(match.verdicts);
    for (size_t i = 0; i < match.count; i++)
        match.verdicts[i] =
            (Verdict){.kind = NODE_FILLS,
                      .slot = sequel.at_spine_end ? spine->nodes.count : 0,
                      .shift = sequel.at_spine_end ? sequel.link.north : -sequel.link.north};
    return LIST_PUSH(pool, sorter->bundle.pieces, piece) && lengthen_spine(pool, &match, spine);
}

static bool gather_bundle(Context *context, Sorter *sorter)
{
    Pieces *waiting = &sorter->waiting;
    while (waiting->count > 0) {
        size_t kept = 0, nodes = sorter->bundle.spine.nodes.count;
        for (size_t i = 0; i < waiting->count; i++) {
            bool taken = false;
            TRY(keep_going(context, 0) && take_alongside(sorter, &waiting->items[i], &taken));
            if (!taken)
                waiting->items[kept++] = waiting->items[i];
        }
        waiting->count = kept;
        if (sorter->bundle.spine.nodes.count > nodes)
            continue;
        Sequel sequel = find_sequel(sorter);
        if (isinf(sequel.link.east))
            break;
        TRY(take_sequel(sorter, sequel));
    }
    return true;
}

/* Pieces lie in one array of points, so their addresses settle a tie the same way every time. */
static int longest_first(const void *a, const void *b)
{
    const Piece *x = a, *y = b;
    double excess = trace_length(&y->trace) - trace_length(&x->trace);
    if (excess != 0)
        return excess > 0 ? 1 : -1;
    return (x->points.points > y->points.points) - (x->points.points < y->points.points);
}

bool share_tracks(Context *context, Pool *pool, Pieces pieces, Sharing *sharing)
{
    while (pieces.count > 0) {
        qsort(pieces.items, pieces.count, sizeof *pieces.items, longest_first);
        Piece lead = pieces.items[0];
        Sorter sorter = {.pool = pool, .sharing = sharing};
        for (size_t i = 1; i < pieces.count; i++)
            TRY(LIST_PUSH(pool, sorter.waiting, pieces.items[i]));
        for (size_t i = 0; i < lead.trace.nodes.count; i++)
            TRY(LIST_PUSH(pool, sorter.bundle.spine.nodes, lead.trace.nodes.items[i]));
        TRY(index_trace(pool, &sorter.bundle.spine) && LIST_PUSH(pool, sorter.bundle.pieces, lead));
        TRY(gather_bundle(context, &sorter) && LIST_PUSH(pool, sharing->bundles, sorter.bundle));
        for (size_t i = 0; i < sorter.waiting.count; i++)
            TRY(LIST_PUSH(pool, sorter.later, sorter.waiting.items[i]));
        pool_release(pool, sorter.waiting.items);
        pool_release(pool, pieces.items);
        pieces = sorter.later;
    }
    return true;
}

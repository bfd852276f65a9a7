/* The longest piece starts a spine. Others join it where they lie alongside, and lengthen it where
 * they run on beyond its ends or through its gaps. What is left over starts the next. */
#include "survey/runs/sharing.h"

#include <stdlib.h>

#define LEAST_NODES 3      /* of a piece: fewer give no curvature */
#define LONGEST_LINK 350.0 /* m between pieces that follow each other; a fit bridges as much */
#define STRAIGHT_ON 0.7    /* least cosine between their ends */

bool add_piece(Pool *pool, RunPiece piece, RunPieces *pieces, Sharing *sharing)
{
    TRY(trace_points(pool, &piece.points, piece.noise, &piece.trace));
    if (piece.trace.nodes.count < LEAST_NODES)
        return LIST_PUSH(pool, sharing->strays, piece);
    return LIST_PUSH(pool, *pieces, piece);
}

static bool lengthen_spine(Pool *pool, const RunMatch *match, Trace *spine)
{
    Trace longer = {.tree = spine->tree};
    size_t taken = 0;
    for (size_t i = 0; i < match->count; i++) {
        NodeVerdict verdict = match->verdicts[i];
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
    RunPieces waiting; /* may yet join this bundle */
    RunPieces later;   /* have left its track */
} Sorter;

/* Cuts the piece where it leaves the track, and hands on the parts. */
static bool hand_out(Sorter *sorter, const RunMatch *match)
{
    const RunPiece *whole = match->piece;
    const TraceNode *nodes = whole->trace.nodes.items;
    for (size_t first = 0, end = 0; first < match->count; first = end) {
        bool is_away = match->verdicts[first].kind == NODE_AWAY;
        while (end < match->count && (match->verdicts[end].kind == NODE_AWAY) == is_away)
            end++;
        size_t from = first > 0 ? nodes[first].first : 0;
        size_t to = end < match->count ? nodes[end].first : whole->points.count;
        RunPiece part = {.points = {.points = whole->points.points + from, .count = to - from},
                         .noise = whole->noise,
                         .is_turned = whole->is_turned};
        sorter->sharing->partings += first > 0;
        TRY(add_piece(sorter->pool, part, is_away ? &sorter->later : &sorter->bundle.pieces,
                      sorter->sharing));
    }
    return true;
}

/* Takes what lies on the bundle's track, if anything does. */
static bool take_alongside(Sorter *sorter, RunPiece *piece, bool *taken)
{
    Pool *pool = sorter->pool;
    Trace *spine = &sorter->bundle.spine;
    RunMatch match;
    TRY(match_piece(pool, spine, piece, &match));
    sorter->sharing->has_close_call |= match.is_close_call;
    for (size_t i = 0; i < match.count; i++)
        *taken |= match.verdicts[i].kind != NODE_AWAY;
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
    RunPiece piece = sorter->waiting.items[sequel.piece];
    sorter->waiting.items[sequel.piece] = sorter->waiting.items[--sorter->waiting.count];
    TRY(sequel.at_spine_end != sequel.at_piece_end || turn_round(pool, &piece));
    RunMatch match = {.spine = spine, .piece = &piece, .count = piece.trace.nodes.count};
    match.verdicts = POOL_NEW(pool, NodeVerdict, match.count);
    TRY(match.verdicts);
    for (size_t i = 0; i < match.count; i++)
        match.verdicts[i] =
            (NodeVerdict){.kind = NODE_FILLS,
                          .slot = sequel.at_spine_end ? spine->nodes.count : 0,
                          .shift = sequel.at_spine_end ? sequel.link.north : -sequel.link.north};
    return LIST_PUSH(pool, sorter->bundle.pieces, piece) && lengthen_spine(pool, &match, spine);
}

static bool gather_bundle(Context *context, Sorter *sorter)
{
    RunPieces *waiting = &sorter->waiting;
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
    const RunPiece *x = a, *y = b;
    double excess = trace_length(&y->trace) - trace_length(&x->trace);
    if (excess != 0)
        return excess > 0 ? 1 : -1;
    return (x->points.points > y->points.points) - (x->points.points < y->points.points);
}

bool share_tracks(Context *context, Pool *pool, RunPieces pieces, Sharing *sharing)
{
    while (pieces.count > 0) {
        qsort(pieces.items, pieces.count, sizeof *pieces.items, longest_first);
        RunPiece lead = pieces.items[0];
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

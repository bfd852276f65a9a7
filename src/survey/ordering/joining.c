#include "survey/ordering/joining.h"

#include "base/sorting.h"
#include "geometry/neighbours.h"

#include <string.h>

#define DIRECTION_REACH 5.0 /* m; above the noise, and within the tightest curve */
#define TURN_COST 30.0      /* m of link that a right angle between two pieces weighs as */
#define FREE UINT32_MAX

/* Piece i has the ends 2 i and 2 i + 1. */
typedef struct {
    Vec at, outward;
    uint32_t partner;
} End;

static End end_of(const Track *track, Section piece, bool last)
{
    Track points = {NULL, track->points + piece.first, piece.end - piece.first};
    size_t index = last ? points.count - 1 : 0;
    Vec inward = chord_from(&points, index, last ? -1 : 1, DIRECTION_REACH);
    return (End){points.points[index].at, vec_scale(inward, -1 / greater(vec_length(inward), 1e-9)),
                 FREE};
}

static double link_cost(const End *a, const End *b)
{
    Vec link = vec_sub(b->at, a->at);
    return 5 * vec_length(link) - 2 * vec_dot(link, vec_sub(a->outward, b->outward)) +
           TURN_COST * (1 + vec_dot(a->outward, b->outward));
}

/* Each round links free ends to their nearest free ones, the cheapest first, until one chain is
 * left. */
static bool link_ends(Pool *pool, End *ends, uint32_t count)
{
    uint32_t *chains = POOL_NEW(pool, uint32_t, count / 2);
    PointTree tree = {POOL_NEW(pool, TreePoint, count), 0, count};
    Keyed *links = POOL_NEW(pool, Keyed, (size_t)count * MAX_NEIGHBOURS);
    TRY(chains && tree.items && links);
    for (uint32_t i = 0; i < count / 2; i++)
        chains[i] = i;
    for (uint32_t left = count / 2; left > 1;) {
        size_t link_count = tree.count = 0;
        for (uint32_t i = 0; i < count; i++)
            if (ends[i].partner == FREE)
                tree.items[tree.count++] = (TreePoint){ends[i].at, i, false};
        point_tree_build(&tree);
        for (const TreePoint *end = tree.items; end < tree.items + tree.count; end++) {
            Neighbours near = nearest_points(&tree, end->at, MAX_NEIGHBOURS);
            for (size_t i = 0; i < near.count; i++)
                links[link_count++] = (Keyed){link_cost(&ends[end->id], &ends[near.points[i]->id]),
                                              end->id, near.points[i]->id};
        }
        sort_keyed(links, link_count);
        uint32_t before = left;
        for (const Keyed *link = links; link < links + link_count; link++) {
            uint32_t a = set_of(chains, link->index / 2), b = set_of(chains, link->other / 2);
            if (a == b || ends[link->index].partner != FREE || ends[link->other].partner != FREE)
                continue;
            ends[link->index].partner = link->other;
            ends[link->other].partner = link->index;
            chains[a] = b;
            left--;
        }
        /* Thousands of ends on one spot are no track, and would take a round each. */
        if (before - left <= before / 1000) {
            ends[0].partner = 0;
            break;
        }
    }
    return true;
}

bool join_pieces(Pool *pool, Track *track, Sections pieces, double share, Joining *joining)
{
    uint32_t count = 2 * (uint32_t)pieces.count, start = 0;
    *joining = (Joining){0};
    if (count < 4)
        return true;
    End *ends = POOL_NEW(pool, End, count);
    TrackPoint *joined = POOL_NEW(pool, TrackPoint, track->count);
    TRY(ends && joined);
    for (uint32_t i = 0; i < count; i++)
        ends[i] = end_of(track, pieces.items[i / 2], i % 2);
    for (uint32_t i = 2; i < count; i += 2)
        joining->before += vec_distance(ends[i - 1].at, ends[i].at);
    TRY(link_ends(pool, ends, count));
    if (ends[0].partner == 0) {
        joining->after = joining->longest = INFINITY;
        return true;
    }
    while (ends[start].partner != FREE)
        start++;
    double forward = 0;
    for (size_t entry = start, filled = 0; entry != FREE; entry = ends[entry ^ 1].partner) {
        Section piece = pieces.items[entry / 2];
        memcpy(joined + filled, track->points + piece.first,
               (piece.end - piece.first) * sizeof *joined);
        if (entry % 2)
            reverse_points(joined + filled, piece.end - piece.first);
        double link = filled ? vec_distance(joined[filled].at, joined[filled - 1].at) : 0;
        joining->after += link;
        joining->longest = greater(joining->longest, link);
        forward += (entry % 2 ? -1 : 1) * vec_distance(ends[entry].at, ends[entry ^ 1].at);
        filled += piece.end - piece.first;
    }
    if (forward < 0)
        reverse_points(joined, track->count);
    if (!(joining->after > share * joining->before))
        memcpy(track->points, joined, track->count * sizeof *joined);
    return true;
}

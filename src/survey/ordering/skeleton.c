#include "survey/ordering/skeleton.h"

#include "base/sorting.h"

#define LINKS_PER_NODE 6 /* three on either side, so that one link spans a small gap */
#define LEAST_BRANCH 4   /* nodes; a shorter one is a twig of noise */
#define GAP_RATIO 4.0    /* of a link to those beside it */
#define NONE UINT32_MAX

typedef struct {
    uint32_t degree, others; /* the count and the XOR of the neighbours that are left */
    uint32_t height;         /* nodes on the longest way down */
    uint32_t deepest;        /* the child on that way */
    bool forks;              /* it has a second child that is no twig */
} Node;

/* Kruskal's method on the links to the nearest neighbours. */
static bool span_forest(Pool *pool, const PointTree *tree, Node *nodes)
{
    uint32_t count = (uint32_t)tree->count, *sets = POOL_NEW(pool, uint32_t, count);
    Keyed *links = POOL_NEW(pool, Keyed, tree->count * LINKS_PER_NODE);
    size_t link_count = 0;
    TRY(sets && links);
    for (uint32_t i = 0; i < count; i++) {
        Neighbours near = nearest_points(tree, tree->items[i].at, LINKS_PER_NODE + 1);
        for (size_t j = 1; j < near.count; j++)
            links[link_count++] =
                (Keyed){near.squares[j], i, (uint32_t)(near.points[j] - tree->items)};
        sets[i] = i;
        nodes[i] = (Node){.height = 1, .deepest = NONE};
    }
    sort_keyed(links, link_count);
    for (const Keyed *link = links; link < links + link_count; link++) {
        uint32_t a = set_of(sets, link->index), b = set_of(sets, link->other);
        if (a == b)
            continue;
        sets[a] = b;
        nodes[link->index].degree++;
        nodes[link->other].degree++;
        nodes[link->index].others ^= link->other;
        nodes[link->other].others ^= link->index;
    }
    pool_release(pool, links);
    return true;
}

/* Peels leaves in rounds, so that children come in order of height. Afterwards `others` is the
 * parent of a node whose degree is 1; a degree of 0 marks the centre of a tree. */
static void peel(Node *nodes, uint32_t count, uint32_t *queue)
{
    size_t end = 0;
    for (uint32_t i = 0; i < count; i++)
        if (nodes[i].degree == 1)
            queue[end++] = i;
    for (size_t next = 0; next < end; next++) {
        const Node *leaf = &nodes[queue[next]];
        if (leaf->degree == 0)
            continue;
        Node *parent = &nodes[leaf->others];
        parent->forks |= parent->height > LEAST_BRANCH;
        parent->height = leaf->height + 1;
        parent->deepest = queue[next];
        parent->others ^= queue[next];
        if (--parent->degree == 1)
            queue[end++] = leaf->others;
    }
}

static bool end_piece(Pool *pool, size_t end, Sections *pieces)
{
    size_t first = pieces->count ? pieces->items[pieces->count - 1].end : 0;
    return first == end || LIST_PUSH(pool, *pieces, ((Section){first, end}));
}

static double link_length(const Track *lines, size_t to)
{
    return vec_distance(lines->points[to].at, lines->points[to - 1].at);
}

/* Ends the line that began at `first`, cutting it at its gaps. */
static bool end_line(Pool *pool, const Track *lines, size_t first, Sections *pieces)
{
    for (size_t i = first + 3; i + 2 < lines->count; i++)
        if (link_length(lines, i) >
            GAP_RATIO * greater(link_length(lines, i - 1), link_length(lines, i + 1)))
            TRY(end_piece(pool, i, pieces));
    return end_piece(pool, lines->count, pieces);
}

bool find_skeleton(Pool *pool, const PointTree *tree, Track *lines, Sections *pieces)
{
    uint32_t count = (uint32_t)tree->count, *queue = POOL_NEW(pool, uint32_t, count);
    Node *nodes = POOL_NEW(pool, Node, count);
    *lines = (Track){NULL, POOL_NEW(pool, TrackPoint, count), 0};
    TRY(queue && nodes && lines->points && span_forest(pool, tree, nodes));
    peel(nodes, count, queue);
    for (uint32_t top = 0; top < count; top++) {
        const Node *parent = nodes[top].degree ? &nodes[nodes[top].others] : NULL;
        /* The two halves of a short tree are its line, however short they are. */
        if (parent && (parent->deepest == top ||
                       (nodes[top].height < LEAST_BRANCH &&
                        (parent->degree || parent->height > nodes[top].height + 2))))
            continue;
        size_t first = lines->count;
        for (uint32_t node = top; node != NONE; node = nodes[node].deepest) {
            if (nodes[node].forks && nodes[node].degree) {
                TRY(end_line(pool, lines, first, pieces));
                first = lines->count;
            } else {
                lines->points[lines->count++] = track_point(tree->items[node].at, node);
            }
        }
        TRY(end_line(pool, lines, first, pieces));
    }
    return true;
}

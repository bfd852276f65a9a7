/* The middle point of a range splits it. Recursion is as deep as the logarithm of the count. */
#include "geometry/neighbours.h"

#include "numerics/selection.h"

#define LEAF_SIZE 8

static double coordinate(Vec at, bool north)
{
    return north ? at.north : at.east;
}

_Static_assert(sizeof(TreePoint) <= MAX_RANKED_SIZE, "select_rank must be able to swap points");

static void select_middle(TreePoint *points, size_t count, bool north, Random *random)
{
    size_t within = north ? offsetof(Vec, north) : offsetof(Vec, east);
    RankedItems array = {.items = points,
                         .count = count,
                         .size = sizeof *points,
                         .key_offset = offsetof(TreePoint, at) + within};
    select_rank(array, (ptrdiff_t)count / 2, random);
}

static void build(TreePoint *points, size_t count, Random *random) /* NOLINT(misc-no-recursion) */
{
    if (count <= LEAF_SIZE)
        return;
    Vec spread = {0, 0};
    for (size_t i = 1; i < count; i += count / 16 + 1) {
        Vec offset = vec_sub(points[i].at, points[0].at);
        spread = vec_add(spread, (Vec){fabs(offset.east), fabs(offset.north)});
    }
    size_t middle = count / 2;
    select_middle(points, count, spread.north > spread.east, random);
    points[middle].splits_north = spread.north > spread.east;
    build(points, middle, random);
    build(points + middle + 1, count - middle - 1, random);
}

void point_tree_build(PointTree *tree)
{
    build(tree->items, tree->count, &(Random){1});
}

typedef struct {
    Vec at;
    double reach; /* squared */
    void (*visit)(const TreePoint *point, void *data);
    void *data;
} Query;

static void offer(Query *query, const TreePoint *point)
{
    Vec side = vec_sub(point->at, query->at);
    if (vec_dot(side, side) < query->reach)
        query->visit(point, query->data);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the count. */
static void descend(Query *query, const TreePoint *points, size_t count)
{
    if (count <= LEAF_SIZE) {
        for (size_t i = 0; i < count; i++)
            offer(query, &points[i]);
        return;
    }
    const TreePoint *middle = &points[count / 2];
    double beyond = coordinate(vec_sub(query->at, middle->at), middle->splits_north);
    size_t above = count - count / 2 - 1;
    offer(query, middle);
    descend(query, beyond > 0 ? middle + 1 : points, beyond > 0 ? above : count / 2);
    if (square(beyond) < query->reach)
        descend(query, beyond > 0 ? points : middle + 1, beyond > 0 ? count / 2 : above);
}

typedef struct {
    Query query;
    Neighbours found;
    size_t wanted;
} Nearest;

static void keep_nearest(const TreePoint *point, void *data)
{
    Nearest *nearest = data;
    Neighbours *found = &nearest->found;
    Vec side = vec_sub(point->at, nearest->query.at);
    found->count += found->count < nearest->wanted;
    size_t place = found->count - 1;
    for (; place > 0 && found->squares[place - 1] > vec_dot(side, side); place--) {
        found->points[place] = found->points[place - 1];
        found->squares[place] = found->squares[place - 1];
    }
    found->points[place] = point;
    found->squares[place] = vec_dot(side, side);
    if (found->count == nearest->wanted)
        nearest->query.reach = found->squares[found->count - 1];
}

Neighbours nearest_points(const PointTree *tree, Vec at, size_t count)
{
    Nearest nearest = {{at, INFINITY, keep_nearest, &nearest}, .wanted = count};
    descend(&nearest.query, tree->items, tree->count);
    return nearest.found;
}

void visit_within(const PointTree *tree, Vec at, double radius,
                  void (*visit)(const TreePoint *point, void *data), void *data)
{
    descend(&(Query){at, square(radius), visit, data}, tree->items, tree->count);
}

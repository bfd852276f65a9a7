/* Drawn lines as a graph: an edge for each segment, and a node where vertices coincide. */
#ifndef TA_SURVEY_DRAWING_NETWORK_H
#define TA_SURVEY_DRAWING_NETWORK_H

#include "geometry/neighbours.h"
#include "survey/drawing/linework.h"

/* m. CAD and topographic maps miss by centimetres, and no two tracks lie this close. */
#define TOUCHING 0.1
#define NO_INDEX UINT32_MAX

typedef struct {
    Vec at;
    uint32_t node;
    uint32_t point;   /* in the lines; for a cut, one of the segment that it is on */
    uint32_t repeats; /* its points in a row, with any strays; 0 for a cut */
    uint32_t arc;     /* the true arc that it is inside, or 0 */
} DrawnVertex;

typedef struct {
    uint32_t vertices[2]; /* in the direction in which it was drawn */
    uint32_t segment;     /* shared by the pieces of a cut segment; NO_INDEX across a gap */
    uint32_t arc;         /* the true arc that it is a chord of, or 0 */
} Edge;

/* A step is an edge in one direction: step 2 i runs along edge i, and step 2 i + 1 against it. */
typedef LIST(uint32_t) Steps;

typedef struct {
    Pool *pool;
    const Track *lines;
    Linework *linework;
    LIST(DrawnVertex) vertices;
    LIST(Edge) edges;
    uint32_t node_count;
    uint32_t *exits, *first_exit; /* the steps that leave each node, and where those begin */
} Network;

typedef struct {
    const uint32_t *steps;
    uint32_t count;
} Exits;

/* A place on an edge. */
typedef struct {
    uint32_t edge;
    double share;    /* of its length */
    double distance; /* from the point that was looked for, m */
    uint32_t vertex; /* set by cut_edges */
} Place;

static inline uint32_t step_back(uint32_t step)
{
    return step ^ 1U;
}
static inline const Edge *step_edge(const Network *network, uint32_t step)
{
    return &network->edges.items[step / 2];
}
static inline const DrawnVertex *step_start(const Network *network, uint32_t step)
{
    return &network->vertices.items[step_edge(network, step)->vertices[step % 2]];
}
static inline const DrawnVertex *step_end(const Network *network, uint32_t step)
{
    return step_start(network, step_back(step));
}
static inline Vec step_vector(const Network *network, uint32_t step)
{
    return vec_sub(step_end(network, step)->at, step_start(network, step)->at);
}
static inline double step_length(const Network *network, uint32_t step)
{
    return vec_length(step_vector(network, step));
}
static inline bool step_is_gap(const Network *network, uint32_t step)
{
    return step_edge(network, step)->segment == NO_INDEX;
}
static inline Exits exits_of(const Network *network, uint32_t node)
{
    return (Exits){.steps = network->exits + network->first_exit[node],
                   .count = network->first_exit[node + 1] - network->first_exit[node]};
}

/* NO_INDEX at a junction or an end. */
static inline uint32_t only_step_after(const Network *network, uint32_t step)
{
    Exits exits = exits_of(network, step_end(network, step)->node);
    return exits.count == 2 ? exits.steps[exits.steps[0] == step_back(step)] : NO_INDEX;
}

/* Makes the graph of `network->lines`. Nodes are numbered by position, so the order of the lines
 * does not matter. */
bool network_build(Context *context, Network *network);

/* Drops edges that repeat another or have one node, and lists the exits. Call it after any change
 * of the edges or the nodes. */
bool network_index(Context *context, Network *network);

/* `dropped` is by edge. */
void drop_edges(Network *network, const bool *dropped);

Place place_on_edge(const Network *network, uint32_t edge, Vec point);

/* Gives each place a vertex: one that it touches, or else a cut with a node of its own. False if
 * memory ran out. */
bool cut_edges(Network *network, Place *places, size_t count);

/* Visits, perhaps more than once, every point of the tree that touches a drawn edge. */
typedef void (*TouchVisitor)(uint32_t id, Place place, void *data);
void visit_touching(const Network *network, const PointTree *tree, TouchVisitor visit, void *data);

#endif

/* A smooth line through the used points of one run, with no model of the track. */
#ifndef TA_SURVEY_RUNS_TRACE_H
#define TA_SURVEY_RUNS_TRACE_H

#include "geometry/neighbours.h"
#include "survey/track.h"

/* m of points that make a node; so short that even a tram's curve is a parabola within it */
#define NODE_SPAN 5.0

typedef struct {
    Vec at, direction;
    double station;
    double weight; /* of its points together */
    size_t first;  /* of its points */
} TraceNode;

typedef struct {
    LIST(TraceNode) nodes;
    PointTree tree; /* of the nodes, once index_trace has made it */
} Trace;

/* The place on a trace that is abeam of a point. Beyond an end it is on the tangent there. */
typedef struct {
    size_t side; /* from this node to the next */
    double station;
    double offset; /* of the point, positive to the left */
    double doubt;  /* how far the track may be from the trace, as it runs between two nodes, m */
    Vec direction;
    bool is_open; /* beyond an end or in a gap, where the trace says nothing of the track */
} Abeam;

/* `noise` is that of one point, m. These two are false if memory ran out. */
bool trace_points(Pool *pool, const Track *track, double noise, Trace *trace);
/* Sets directions, stations and the tree from the positions of two or more nodes. */
bool index_trace(Pool *pool, Trace *trace);

double trace_length(const Trace *trace);

/* Found by walking from a side, which tells apart the tracks of a loop. */
Abeam abeam_from(const Trace *trace, Vec point, size_t side);

/* Whether the trace is known there, lies within `reach` and runs along `direction` or against it.
 */
bool is_alongside(Abeam abeam, Vec direction, double reach);

/* The place alongside a node of another trace: from `side` if that leads to one, else by the tree.
 * Where there is none it is the one that `side` leads to. */
Abeam abeam_of_node(const Trace *trace, const TraceNode *node, size_t side, double reach);

/* The side that begins at the nearest node. */
size_t nearest_side(const Trace *trace, Vec point);

#endif

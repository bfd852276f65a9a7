#include "survey/drawn.h"

#include "geometry/neighbours.h"
#include "survey/joining.h"

#define SAME_NODE 0.05    /* m */
#define MAX_FORKED_ENDS 6 /* of two stubs, which the longest line can do without */

/* Fails if the lines are a network, in which no one track can be told. */
static bool check_unbranched(Context *context, Pool *pool, const Track *track, Sections lines)
{
    PointTree ends = {0};
    size_t forked = 0;
    Vec example = {0, 0};
    for (size_t i = 0; i < lines.count; i++) {
        Vec both[2] = {track->points[lines.items[i].first].at,
                       track->points[lines.items[i].end - 1].at};
        for (int end = 0; end < 2 && vec_distance(both[0], both[1]) > SAME_NODE; end++)
            if (!LIST_PUSH(pool, ends, ((TreePoint){.at = both[end]})))
                return FAIL_MEMORY(context);
    }
    if (ends.count <= MAX_FORKED_ENDS)
        return true;
    point_tree_build(&ends);
    for (size_t i = 0; i < ends.count; i++)
        if (nearest_points(&ends, ends.items[i].at, 3).squares[2] < square(SAME_NODE)) {
            forked++;
            example = ends.items[i].at;
        }
    return forked <= MAX_FORKED_ENDS ||
           FAIL(context,
                "the lines branch or overlap in several places, such as at %.1f, %.1f, so they are "
                "not one track; pick one with --where, or tell them apart with --group-by",
                example.east, example.north);
}

bool join_drawn(Context *context, Track *track, const uint32_t *pieces, double *longest_link)
{
    Pool scratch = {.owner = &context->pool};
    Sections lines = {0};
    Joining joining = {0};
    for (size_t i = 1, first = 0; i <= track->count; i++)
        if (i == track->count ||
            pieces[track->points[i].record] != pieces[track->points[first].record]) {
            (void)LIST_PUSH(&scratch, lines, ((Section){first, i}));
            first = i;
        }
    bool done = !scratch.failed && check_unbranched(context, &scratch, track, lines) &&
                join_pieces(&scratch, track, lines, INFINITY, &joining);
    for (TrackPoint *point = track->points + 1; point < track->points + track->count; point++)
        if (pieces[point->record] != pieces[point[-1].record])
            point->loose_end = point[-1].loose_end = true;
    *longest_link = joining.longest;
    pool_free(&scratch);
    return done || FAIL_MEMORY(context);
}

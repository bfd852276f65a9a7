#include "survey/offsets.h"

#include "geometry/neighbours.h"
#include "numerics/statistics.h"

#define TANGENT_REACH 3.0    /* m; an error in the tangent moves a point along the track only */
#define PROBES 1000          /* enough for a median */
#define FARTHEST_BESIDE 20.0 /* m; across a longer side the other line is not known */

static Vec tangent_at(const Track *track, size_t index)
{
    Vec ahead = chord_from(track, index, 1, TANGENT_REACH),
        back = chord_from(track, index, -1, TANGENT_REACH);
    /* Weighted as on a circle, so that a long chord across a gap counts for little. */
    Vec tangent =
        vec_sub(vec_scale(ahead, vec_dot(back, back)), vec_scale(back, vec_dot(ahead, ahead)));
    return vec_unit(lesser(vec_length(ahead), vec_length(back)) < TANGENT_REACH
                        ? vec_sub(ahead, back)
                        : tangent);
}

bool shift_left(Pool *pool, Track *track, const double *distances)
{
    Vec *moves = POOL_NEW(pool, Vec, track->count);
    TRY(moves);
    for (size_t i = 0; i < track->count; i++)
        moves[i] = vec_scale(vec_left(tangent_at(track, i)), distances[i]);
    for (size_t i = 0; i < track->count; i++)
        track->points[i].at = vec_add(track->points[i].at, moves[i]);
    pool_release(pool, moves);
    return true;
}

bool find_beside(Pool *pool, const Track *track, const Track *other, Beside *beside)
{
    PointTree tree = {0};
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1))
        TRY(LIST_PUSH(pool, tree, ((TreePoint){track->points[i].at, (uint32_t)i, false})));
    point_tree_build(&tree);
    double offsets[PROBES], agreement = 0;
    size_t count = 0;
    for (size_t i = 0; i < other->count && tree.count; i += other->count / PROBES + 1) {
        const TreePoint *near = nearest_points(&tree, other->points[i].at, 1).points[0];
        Vec side = vec_sub(other->points[i].at, near->at), own = tangent_at(track, near->id),
            theirs = tangent_at(other, i);
        if (other->points[i].status != POINT_USED || vec_length(side) > FARTHEST_BESIDE)
            continue;
        agreement += vec_dot(own, theirs);
        offsets[count++] =
            vec_cross(vec_unit(vec_step(own, theirs, vec_dot(own, theirs) < 0 ? -1 : 1)), side);
    }
    *beside = (Beside){count ? median(offsets, count) : NAN, agreement < 0};
    pool_release(pool, tree.items);
    return true;
}

/* The points are thinned to nodes until these form lines. The lines are joined into a spine,
 * and every point takes its place along that. */
#include "survey/ordering/spatial_order.h"

#include "base/sorting.h"
#include "survey/ordering/joining.h"
#include "survey/ordering/skeleton.h"

#include <string.h>

#define LEAST_REACH 1.0 /* m */
#define THINNINGS 6     /* each doubles the reach */
#define PROBES 500
#define THIN_SHARE 0.7
#define MANY_POINTS 100000 /* a smaller survey is placed without starting threads */

typedef struct {
    bool *covered;
    Vec sum;
    double count;
    Vec centre;
} Cover;

static void cover_point(const TreePoint *point, void *data)
{
    Cover *cover = data;
    if (cover->covered[point->id])
        return;
    cover->covered[point->id] = true;
    cover->sum = vec_add(cover->sum, vec_sub(point->at, cover->centre));
    cover->count++;
}

static bool thin(Pool *pool, const PointTree *points, double reach, bool *covered, PointTree *nodes)
{
    nodes->count = 0;
    for (size_t i = 0; i < points->count; i++)
        covered[points->items[i].id] = false;
    for (const TreePoint *point = points->items; point < points->items + points->count; point++) {
        if (covered[point->id])
            continue;
        Cover cover = {covered, .centre = point->at};
        visit_within(points, point->at, reach, cover_point, &cover);
        TRY(LIST_PUSH(pool, *nodes,
                      ((TreePoint){vec_step(point->at, cover.sum, 1 / cover.count), 0, false})));
    }
    point_tree_build(nodes);
    return true;
}

/* Whether most nodes lie in a row with their nearest neighbours. */
static bool forms_lines(const PointTree *nodes)
{
    double probes = 0, rows = 0;
    for (size_t i = 0; i < nodes->count && nodes->count >= 3; i += nodes->count / PROBES + 1) {
        Neighbours near = nearest_points(nodes, nodes->items[i].at, 4);
        Vec far = vec_sub(near.points[near.count - 1]->at, nodes->items[i].at);
        double width = 0;
        for (size_t j = 1; j < near.count; j++)
            width = greater(width,
                            fabs(vec_cross(far, vec_sub(near.points[j]->at, nodes->items[i].at))));
        probes++;
        rows += width < 0.2 * vec_dot(far, far);
    }
    return rows > THIN_SHARE * probes;
}

/* The number of the nearest side of the spine, plus the share of that side up to the foot. */
static double place_on(const Track *spine, const PointTree *nodes, Vec at)
{
    Neighbours near = nearest_points(nodes, at, 3);
    double least = INFINITY, place = 0;
    for (size_t i = 0; i < 2 * near.count; i++) {
        size_t to = near.points[i / 2]->id + i % 2;
        if (to == 0 || to == spine->count)
            continue;
        Vec from = spine->points[to - 1].at, side = vec_sub(spine->points[to].at, from);
        double share = vec_dot(vec_sub(at, from), side) / greater(vec_dot(side, side), 1e-12);
        double distance = vec_distance(
            at,
            vec_step(from, side, clamp(share, to == 1 ? -10 : 0, to + 1 == spine->count ? 11 : 1)));
        if (distance < least) {
            least = distance;
            place = (double)to +
                    clamp(share, to == 1 ? -INFINITY : 0, to + 1 == spine->count ? INFINITY : 1);
        }
    }
    return place;
}

static void place_points(const Track *track, const Track *spine, const PointTree *nodes,
                         double *places)
{
    ptrdiff_t i; /* MSVC takes no declaration in the header of a parallel loop */
#ifdef _OPENMP
#pragma omp parallel for if (track->count > MANY_POINTS)
#endif
    for (i = 0; i < (ptrdiff_t)track->count; i++)
        places[i] = place_on(spine, nodes, track->points[i].at);
}

bool sort_points(Pool *pool, Track *track, const double *keys)
{
    Keyed *order = POOL_NEW(pool, Keyed, track->count);
    TrackPoint *before = POOL_NEW(pool, TrackPoint, track->count);
    TRY(order && before);
    memcpy(before, track->points, track->count * sizeof *before);
    for (uint32_t i = 0; i < track->count; i++)
        order[i] = (Keyed){keys[i], i, 0};
    sort_keyed(order, track->count);
    for (size_t i = 0; i < track->count; i++)
        track->points[i] = before[order[i].index];
    pool_release(pool, order);
    pool_release(pool, before);
    return true;
}

static bool thread(Context *context, Pool *pool, Track *track, bool *threaded)
{
    PointTree points = {POOL_NEW(pool, TreePoint, track->count), 0, track->count}, nodes = {0};
    bool *covered = POOL_NEW(pool, bool, track->count);
    double *places = POOL_NEW(pool, double, track->count);
    TRY(points.items && covered && places);
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1))
        points.items[points.count++] = (TreePoint){track->points[i].at, (uint32_t)i, false};
    point_tree_build(&points);
    for (int i = 0; i < THINNINGS && !*threaded; i++) {
        TRY(keep_going(context, 0) && thin(pool, &points, ldexp(LEAST_REACH, i), covered, &nodes));
        *threaded = forms_lines(&nodes);
    }
    pool_release(pool, points.items);
    if (!*threaded)
        return true;
    Track spine;
    Sections pieces = {0};
    TRY(find_skeleton(pool, &nodes, &spine, &pieces) && keep_going(context, 0) &&
        join_pieces(pool, &spine, pieces, INFINITY, &(Joining){0}));
    nodes.count = spine.count;
    for (uint32_t i = 0; i < spine.count; i++)
        nodes.items[i] = (TreePoint){spine.points[i].at, i, false};
    point_tree_build(&nodes);
    place_points(track, &spine, &nodes, places);
    return sort_points(pool, track, places);
}

bool thread_points(Context *context, Track *track, bool *threaded)
{
    Pool scratch = {.owner = &context->pool};
    *threaded = false;
    bool done = thread(context, &scratch, track, threaded) || FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

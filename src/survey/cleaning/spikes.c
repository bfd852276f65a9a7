/* A cubic is fitted to a site's neighbours, in the frame of the circle that they lie near. The site
 * is a spike if it misses that cubic by far more than they do. */
#include "survey/cleaning/spikes.h"

#include "numerics/rotations.h"

#define NEIGHBOURS ((size_t)6) /* a cubic's four terms, and two to check it */
#define LEAST_NEIGHBOURS 5     /* a parabola's three, and two likewise */
#define LEAST_SPIKE 0.1        /* m; less is left to the review after the fit */
#define SPIKE_SIGMAS 8.0       /* a joint at the site itself gives up to 5 */
/* Where the noise is unknown, the neighbours may agree by chance. Student's t with two degrees of
 * freedom passes this once in 1600 times. */
#define BLIND_SIGMAS 40.0
#define LEAST_SCATTER 0.003 /* m; no track is smoother */
#define MOST_TURN 1.5       /* rad from the first neighbour's side to the last's */

typedef struct {
    Vec items[NEIGHBOURS];
    size_t count;
    size_t before; /* how many precede the site */
} SitesAround;

static SitesAround neighbours_of(const Sites *sites, size_t index)
{
    SitesAround near = {.count = sites->count > NEIGHBOURS ? NEIGHBOURS : sites->count - 1};
    size_t first = index > NEIGHBOURS / 2 ? index - NEIGHBOURS / 2 : 0;
    if (first + near.count >= sites->count)
        first = sites->count - 1 - near.count;
    near.before = index - first;
    for (size_t i = 0; i < near.count; i++)
        near.items[i] = sites->items[first + i + (i >= near.before)].at;
    return near;
}

static bool run_onward(const SitesAround *near)
{
    double turn = 0;
    for (size_t i = 1; i + 1 < near->count; i++)
        turn += fabs(bend_at(near->items[i - 1], near->items[i], near->items[i + 1]).turn);
    return turn < MOST_TURN;
}

/* A circle through `origin`, on which places have a distance along and an offset. */
typedef struct {
    Vec origin, direction;
    double curvature;
} CircleFrame;

static CircleFrame circle_near(const SitesAround *near)
{
    Vec first = near->items[0], middle = near->items[near->count / 2];
    Bend bend = bend_at(first, middle, near->items[near->count - 1]);
    Vec lean = vec_from_heading(bend.curvature * bend.before / 2);
    return (CircleFrame){.origin = middle,
                         .direction = vec_rotate(vec_unit(vec_sub(middle, first)), lean),
                         .curvature = bend.curvature};
}

/* Distance along as `east`, and offset as `north`. */
static Vec in_circle_frame(CircleFrame circle, Vec at)
{
    Vec local = vec_in_frame(vec_sub(at, circle.origin), circle.direction);
    double k = circle.curvature, sine = k * local.east, cosine = 1 - k * local.north;
    double offset = (2 * local.north - k * vec_dot(local, local)) / (1 + hypot(sine, cosine));
    return (Vec){fabs(k) > 1e-9 ? atan2(sine, cosine) / k : local.east, offset};
}

/* How far a site is from its neighbours' line, as a multiple of what it may be. */
static double spike_ratio(const Sites *sites, size_t index)
{
    SitesAround near = neighbours_of(sites, index);
    if (!run_onward(&near))
        return 0;
    CircleFrame circle = circle_near(&near);
    Vec site = in_circle_frame(circle, sites->items[index].at);
    double from = in_circle_frame(circle, near.items[near.before - 1]).east;
    double to = in_circle_frame(circle, near.items[near.before]).east;
    /* A site that is out of its place is judged where it should have been. */
    double along = clamp(site.east, from, to);
    double scale = 1 / vec_distance(near.items[0], near.items[near.count - 1]);

    /* The last term is the fitted offset at the site. */
    int terms = near.count == NEIGHBOURS ? 4 : 3;
    Rotations fit = {.terms = terms};
    for (size_t i = 0; i < near.count; i++) {
        Vec place = in_circle_frame(circle, near.items[i]);
        double x = (place.east - along) * scale;
        double row[] = {x * x * x, x * x, x, 1, place.north};
        rotations_add(&fit, row + (4 - terms), 1);
    }
    if (!(fit.diagonal[terms - 1] > 0))
        return 0;
    double astray = greater(fabs(site.east - along) - (to - from), 0);
    double miss = hypot(site.north - fit.upper[terms - 1][terms], astray);
    double scatter = greater(sqrt(fit.residual / ((double)near.count - terms)), LEAST_SCATTER);
    double noise = sites->items[index].noise;
    double allowed = noise > 0 ? SPIKE_SIGMAS * greater(scatter, noise) : BLIND_SIGMAS * scatter;
    return miss / greater(LEAST_SPIKE, allowed * sqrt(1 + 1 / fit.diagonal[terms - 1]));
}

/* Among close sites, cutting at jumps finds spikes as well, and tells them from bursts. */
static bool is_sparse_at(const Sites *sites, size_t index)
{
    const Site *site = &sites->items[index];
    return vec_distance(site[-1].at, site[1].at) >= 2 * SPARSE_STEP;
}

/* Whether the end site, from which `way` leads inwards, is reached only by doubling back. */
static bool hangs_off_end(const Track *track, const Site *end, ptrdiff_t way)
{
    return track->points[end[way].first].status == POINT_USED &&
           fabs(bend_at(end[0].at, end[way].at, end[2 * way].at).turn) > MOST_TURN &&
           fabs(bend_at(end[way].at, end[2 * way].at, end[3 * way].at).turn) < MOST_TURN / 4;
}

bool set_aside_spikes(Track *track, const Sites *sites)
{
    if (sites->count <= LEAST_NEIGHBOURS)
        return false;
    bool found = false;
    size_t last = sites->count - 1;
    for (size_t i = 1; i < last; i++)
        if (is_sparse_at(sites, i) && spike_ratio(sites, i) > 1) {
            set_aside(track, site_points(track, sites, i), POINT_OUTLIER);
            found = true;
        }
    for (size_t i = 0; i <= last; i += last)
        if (is_sparse_at(sites, i == 0 ? 1 : last - 1) &&
            hangs_off_end(track, &sites->items[i], i == 0 ? 1 : -1)) {
            set_aside(track, site_points(track, sites, i), POINT_OUTLIER);
            found = true;
        }
    return found;
}

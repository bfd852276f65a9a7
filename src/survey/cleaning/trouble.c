#include "survey/cleaning/trouble.h"

#include "numerics/statistics.h"
#include "survey/gaps.h"

#define ROUGH_REACH 4      /* sites on either side */
#define ROUGH_SIGMAS 12.0  /* of the usual noise; the median in woods, at six times it, is 4 */
#define LEAST_ROUGH 0.08   /* m; likewise, for a survey that is good to millimetres in the open */
#define TAIL_SIGMAS 4.0    /* of the local noise; two wild fixes in woods raise the median to 3 */
#define JOINT_SHARE 0.15   /* of curvature times spacing squared, that joints alone can cause */
#define ISLAND_LENGTH 80.0 /* m; a longer run of fixes shows whether it follows a track */
#define ISLAND_SHARE 0.5   /* of the points lost on either side */
#define RIVAL_SHARE 0.3    /* of an island's points */
#define LEAST_LOSS 8       /* points; fewer are lost under any bridge */

static bool is_rough_at(const Sites *sites, const double *roughness, size_t centre, double allowed)
{
    double near[2 * ROUGH_REACH + 1], turn = 0;
    size_t count = 0, rough = 0, first = centre > ROUGH_REACH + 2 ? centre - ROUGH_REACH : 2;
    for (size_t i = first; i <= centre + ROUGH_REACH && i + 2 < sites->count; i++) {
        near[count++] = roughness[i];
        rough += roughness[i] > allowed;
    }
    if (count <= ROUGH_REACH || 2 * rough < count)
        return false;
    for (size_t i = first; i < first + count; i++) {
        Bend bend = bend_at(sites->items[i - 2].at, sites->items[i].at, sites->items[i + 2].at);
        turn = greater(turn, fabs(bend.turn) * (bend.before + bend.after) / 8);
    }
    return median(near, count) > allowed + JOINT_SHARE * turn;
}

void set_aside_rough(Track *track, const Sites *sites, double *scratch)
{
    for (size_t i = 2; i + 2 < sites->count; i++)
        scratch[i] = site_roughness(&sites->items[i - 2]);
    double allowed = greater(LEAST_ROUGH, ROUGH_SIGMAS * sites->noise);
    for (size_t i = 0; i < sites->count; i++)
        if (is_rough_at(sites, scratch, i, greater(allowed, TAIL_SIGMAS * sites->items[i].noise)))
            set_aside(track, site_points(track, sites, i), POINT_UNUSED);
}

/* The used point that ends the run from `first`, in which no step is a gap. */
static size_t run_end(const Track *track, size_t first, double stride, double gap_length)
{
    size_t last = first;
    for (size_t next = next_used(track, first + 1); next < track->count;
         last = next, next = next_used(track, next + 1))
        if (vec_distance(track->points[next].at, track->points[last].at) > gap_length &&
            is_gap(track, stride, last, next))
            break;
    return last;
}

/* The rejected points between an island and a hole in the survey, on the side that `way` points
 * to; infinitely few if there is no such hole. */
static double count_rivals(const Track *track, size_t from, int way, double gap_length)
{
    double count = 0;
    for (size_t i = from + way; i < track->count; i += way) {
        if (vec_distance(track->points[i].at, track->points[i - way].at) > gap_length)
            return count;
        if (track->points[i].status == POINT_USED)
            break;
        count += track->points[i].status == POINT_OUTLIER;
    }
    return -INFINITY;
}

void set_aside_islands(Track *track, double stride, double gap_length)
{
    size_t lost_before = next_used(track, 0);
    for (size_t first = lost_before, next = 0; first < track->count; first = next) {
        size_t last = run_end(track, first, stride, gap_length);
        next = next_used(track, last + 1);
        size_t lost_after = next - last - 1, size = last + 1 - first;
        bool is_short =
            vec_distance(track->points[first].at, track->points[last].at) < ISLAND_LENGTH;
        /* An end of the survey is no reason to trust an island. */
        double lost = lesser(first ? (double)lost_before : INFINITY,
                             last + 1 < track->count ? (double)lost_after : INFINITY);
        bool lonely = is_short && isfinite(lost) && lost >= LEAST_LOSS &&
                      size < 4 * (size_t)LEAST_LOSS &&
                      (double)size <= ISLAND_SHARE * (double)(lost_before + lost_after);
        /* Between two gaps, only the fitted line can tell the true fixes from the false. */
        bool contested = is_short && count_rivals(track, first, -1, gap_length) +
                                             count_rivals(track, last, 1, gap_length) >
                                         RIVAL_SHARE * (double)size;
        if (lonely || contested)
            set_aside(track, (Section){first, last + 1}, lonely ? POINT_UNUSED : POINT_OUTLIER);
        lost_before = lost_after + (lonely || contested ? lost_before + size : 0);
    }
}

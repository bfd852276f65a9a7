#include "survey/trouble.h"

#include "base/statistics.h"

#define ROUGH_REACH 4      /* sites on either side */
#define ROUGH_SIGMAS 6.0   /* of the usual noise */
#define LEAST_ROUGH 0.02   /* m */
#define JOINT_SHARE 0.15   /* of curvature times spacing squared, that joints alone can cause */
#define ISLAND_LENGTH 80.0 /* m */
#define ISLAND_SHARE 0.5   /* of the points lost on either side */
#define LEAST_LOSS 8       /* points */

static bool is_rough_at(const Sites *sites, const double *roughness, size_t centre)
{
    double near[2 * ROUGH_REACH + 1], turn = 0;
    size_t count = 0, first = centre > ROUGH_REACH + 2 ? centre - ROUGH_REACH : 2;
    for (size_t i = first; i <= centre + ROUGH_REACH && i + 2 < sites->count; i++)
        near[count++] = roughness[i];
    double level = median(near, count), allowed = greater(LEAST_ROUGH, ROUGH_SIGMAS * sites->noise);
    if (count <= ROUGH_REACH || level <= allowed)
        return false;
    for (size_t i = first; i < first + count; i++) {
        Bend bend = bend_at(sites->items[i - 2].at, sites->items[i].at, sites->items[i + 2].at);
        turn = greater(turn, fabs(bend.turn) * (bend.before + bend.after) / 8);
    }
    return level > allowed + JOINT_SHARE * turn;
}

void set_aside_rough(Track *track, const Sites *sites, double *scratch)
{
    for (size_t i = 2; i + 2 < sites->count; i++)
        scratch[i] = site_roughness(&sites->items[i - 2]);
    for (size_t i = 0; i < sites->count; i++)
        if (is_rough_at(sites, scratch, i))
            set_aside(track, site_points(track, sites, i), POINT_UNUSED);
}

void set_aside_islands(Track *track, double gap_length)
{
    size_t lost_before = next_used(track, 0);
    for (size_t first = lost_before, last = 0, next = 0; first < track->count; first = next) {
        for (next = first; next < track->count && (next == first || vec_distance(track->points[next].at, track->points[last].at) <= gap_length); next = next_used(track, next + 1))
            last = next;
        size_t lost_after = next - last - 1, size = last + 1 - first;
        /* An end of the survey is no reason to trust an island. */
        double lost = lesser(first ? (double)lost_before : INFINITY, last + 1 < track->count ? (double)lost_after : INFINITY);
        bool island = isfinite(lost) && lost >= LEAST_LOSS && (double)size <= ISLAND_SHARE * (double)(lost_before + lost_after) &&
                      size < 4 * (size_t)LEAST_LOSS && vec_distance(track->points[first].at, track->points[last].at) < ISLAND_LENGTH;
        if (island)
            set_aside(track, (Section){first, last + 1}, POINT_UNUSED);
        lost_before = lost_after + (island ? lost_before + size : 0);
    }
}

#include "fit/residuals.h"

#include "base/statistics.h"

#define REJECT_SIGMAS 4.5
#define ADMIT_SIGMAS 3.0
#define LEAST_OUTLIER 0.005 /* m */
#define NEIGHBOURS 3        /* on either side */
#define MAX_PROBES 20000

void project_track(const Track *track, Vec origin, const Alignment *alignment, Foot *feet)
{
    double station = alignment_start(alignment);
    Vec last = alignment->elements[0].start;
    Follower follower = {.alignment = alignment};
    for (size_t i = 0; i < track->count; i++) {
        Vec point = vec_sub(track->points[i].at, origin);
        bool used = track->points[i].status == POINT_USED;
        feet[i] = follow(&follower, point, station + (used ? vec_distance(point, last) : 0));
        if (used) {
            station = feet[i].station;
            last = point;
        }
    }
}

/* The used points, in order. */
typedef struct {
    const TrackPoint *points;
    const Foot *feet;
    uint32_t *indices;
    size_t count;
} Used;

/* The white noise of a point of weight 1, from second differences of the offsets. */
static double white_noise(const Used *used, double *probes)
{
    size_t count = 0;
    for (size_t i = 1; i + 1 < used->count; i += used->count / MAX_PROBES + 1) {
        const uint32_t *at = &used->indices[i];
        double variance = 1 / used->points[at[-1]].weight + 4 / used->points[at[0]].weight +
                          1 / used->points[at[1]].weight;
        /* A receiver at rest may repeat itself, which says nothing of its noise in motion. */
        if (used->points[*at].share == 1)
            probes[count++] = fabs(used->feet[at[-1]].offset - 2 * used->feet[at[0]].offset +
                                   used->feet[at[1]].offset) /
                              sqrt(variance);
    }
    return MAD_TO_SIGMA * median(probes, count);
}

/* The median offset of the used points around a place in their order. */
static double usual_offset(const Used *used, size_t place)
{
    double offsets[2 * NEIGHBOURS + 1];
    size_t count = 0;
    for (size_t i = place > NEIGHBOURS ? place - NEIGHBOURS : 0;
         i <= place + NEIGHBOURS && i < used->count; i++)
        offsets[count++] = used->feet[used->indices[i]].offset;
    return median(offsets, count);
}

/* Whether a rejected point lies between its used neighbours along the line. */
static bool is_in_order(const Used *used, size_t place, double station)
{
    return (place == 0 || station > used->feet[used->indices[place - 1]].station - 0.1) &&
           (place == used->count || station < used->feet[used->indices[place]].station + 0.1);
}

static void review(Track *track, const Used *used, double noise, double wander)
{
    for (size_t i = 0, place = 0; i < track->count; i++) {
        TrackPoint *point = &track->points[i];
        Foot foot = used->feet[i];
        double sigma = greater(noise / sqrt((double)point->weight), wander / 2);
        if (point->status == POINT_USED) {
            double limit = greater(REJECT_SIGMAS * sigma, LEAST_OUTLIER);
            if (fabs(foot.offset) > limit && fabs(foot.offset - usual_offset(used, place)) > limit)
                point->status = POINT_OUTLIER;
            place++;
        } else if (point->status == POINT_OUTLIER && is_in_order(used, place, foot.station) &&
                   lesser(fabs(foot.offset), fabs(foot.offset - usual_offset(used, place))) <
                       greater(ADMIT_SIGMAS * sigma, LEAST_OUTLIER / 2)) {
            point->status = POINT_USED;
        }
    }
}

bool review_points(Context *context, Track *track, const Foot *feet, double wander, double *noise)
{
    Pool scratch = {.owner = &context->pool};
    Used used = {track->points, feet, POOL_NEW(&scratch, uint32_t, track->count), 0};
    double *probes = POOL_NEW(&scratch, double, MAX_PROBES);
    bool done = (used.indices && probes) || FAIL_MEMORY(context);
    if (done) {
        for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1))
            used.indices[used.count++] = (uint32_t)i;
        if (used.count > 4 * (size_t)NEIGHBOURS)
            review(track, &used, *noise = white_noise(&used, probes), wander);
    }
    pool_free(&scratch);
    return done;
}

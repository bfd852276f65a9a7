#include "fit/residuals.h"

#include "numerics/statistics.h"
#include "survey/scatter.h"

#define REJECT_SIGMAS 4.5   /* normal error passes it once in 150 000 points */
#define ADMIT_SHARE 0.67    /* of the limit, so that a point at it does not come and go */
#define LEAST_OUTLIER 0.005 /* m; track itself is this rough */
/* m per m to the nearest neighbours: what worn track may do between them, 20 mm in 10 m. */
#define UNSEEN_WEAR 0.002
#define NEIGHBOURS 3    /* on either side; their median ignores a spike or two */
#define MISFIT_STEP 8.0 /* m between points, from which an element may have only two or three */
/* Of a point's offset; a blunder pulls the line off its neighbours by less. */
#define MISFIT_SHARE 0.4
#define SAME_POINT 5e-5  /* m, below the last digit of any survey */
#define MAX_PROBES 20000 /* give their median within 1 % */
#define ORDER_SLACK 0.1  /* m along the line, by which noise may swap two points */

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
    float *noise; /* white, of a point of weight 1 around each */
    size_t count;
} Used;

static double station_at(const Used *used, size_t place)
{
    return used->feet[used->indices[place]].station;
}

/* A point that is listed twice agrees with itself, which says nothing of its error. */
static bool repeats_last(const Used *used, size_t place)
{
    return vec_distance(used->points[used->indices[place]].at,
                        used->points[used->indices[place - 1]].at) < SAME_POINT;
}

/* How far a used point is from the chord of its neighbours' offsets, scaled to the error of one
 * point of weight 1; NaN where that says nothing of the noise. */
static double roughness_at(const Used *used, size_t place)
{
    if (place == 0 || repeats_last(used, place))
        return NAN;
    size_t next = place + 1;
    while (next < used->count && repeats_last(used, next))
        next++;
    if (next == used->count)
        return NAN;
    const uint32_t three[3] = {used->indices[place - 1], used->indices[place], used->indices[next]};
    const uint32_t *at = &three[1];
    /* A receiver at rest may repeat itself, and a point that was filled in was never measured. */
    if (used->points[*at].share < 1 || used->points[*at].record == NO_RECORD)
        return NAN;
    double before = fabs(station_at(used, place) - station_at(used, place - 1)) + ORDER_SLACK;
    double after = fabs(station_at(used, next) - station_at(used, place)) + ORDER_SLACK;
    double gains[3] = {-after / (before + after), 1, -before / (before + after)};
    double miss = 0, variance = 0;
    for (int i = 0; i < 3; i++) {
        miss += gains[i] * used->feet[at[i - 1]].offset;
        variance += square(gains[i]) / used->points[at[i - 1]].weight;
    }
    return fabs(miss) / sqrt(variance);
}

/* Fills `used->noise`, and returns the typical white noise of a point of weight 1. */
static double measure_noise(const Used *used, double *probes)
{
    for (size_t i = 0; i < used->count; i++)
        used->noise[i] = (float)roughness_at(used, i);
    size_t count = 0;
    for (size_t i = 0; i < used->count; i += used->count / MAX_PROBES + 1)
        if (!isnan(used->noise[i]))
            probes[count++] = used->noise[i];
    double usual = MAD_TO_SIGMA * median(probes, count);
    double length = fabs(station_at(used, used->count - 1) - station_at(used, 0));
    local_scatter(used->noise, used->count, usual, length / (double)used->count);
    return usual;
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
    return (place == 0 || station > station_at(used, place - 1) - ORDER_SLACK) &&
           (place == used->count || station < station_at(used, place) + ORDER_SLACK);
}

/* How far from its neighbours' offsets a point may be. The used points before it end at `place`. */
static double offset_limit(const Used *used, size_t index, size_t place, double wander)
{
    size_t next = place + (place < used->count && used->indices[place] == index);
    double station = used->feet[index].station;
    double before = place > 0 ? fabs(station - station_at(used, place - 1)) : INFINITY;
    double after = next < used->count ? fabs(station_at(used, next) - station) : INFINITY;
    /* Amid rejected points, being far from the used ones is no excuse. */
    bool among_used = (place == 0 ? index == 0 : used->indices[place - 1] + 1 == index) &&
                      (next == used->count || used->indices[next] == index + 1);
    double wear = among_used ? UNSEEN_WEAR * lesser(before, after) : 0;
    double white = used->noise[place < used->count ? place : place - 1] /
                   sqrt((double)used->points[index].weight);
    return greater(REJECT_SIGMAS * greater(white, wander / 2), greater(wear, LEAST_OUTLIER));
}

/* Among sparse points, an element that the line still lacks leaves two or three of them off it. */
static bool shares_misfit(const Used *used, size_t place)
{
    size_t first = place - (place > 0), last = place + (place + 1 < used->count);
    if (station_at(used, last) - station_at(used, first) < MISFIT_STEP * (double)(last - first))
        return false;
    double least = MISFIT_SHARE * fabs(used->feet[used->indices[place]].offset);
    return (first != place && fabs(used->feet[used->indices[first]].offset) > least) ||
           (last != place && fabs(used->feet[used->indices[last]].offset) > least);
}

static void review(Track *track, const Used *used, double wander)
{
    for (size_t i = 0, place = 0; i < track->count; i++) {
        TrackPoint *point = &track->points[i];
        Foot foot = used->feet[i];
        if (point->status == POINT_USED) {
            double limit = offset_limit(used, i, place, wander);
            if (fabs(foot.offset) > limit &&
                fabs(foot.offset - usual_offset(used, place)) > limit &&
                !shares_misfit(used, place))
                point->status = POINT_OUTLIER;
            place++;
        } else if (point->status == POINT_OUTLIER && is_in_order(used, place, foot.station) &&
                   lesser(fabs(foot.offset), fabs(foot.offset - usual_offset(used, place))) <
                       ADMIT_SHARE * offset_limit(used, i, place, wander)) {
            point->status = POINT_USED;
        }
    }
}

bool review_points(Context *context, Track *track, const Foot *feet, double wander, double *noise)
{
    Pool scratch = {.owner = &context->pool};
    Used used = {.points = track->points,
                 .feet = feet,
                 .indices = POOL_NEW(&scratch, uint32_t, track->count),
                 .noise = POOL_NEW(&scratch, float, track->count)};
    double *probes = POOL_NEW(&scratch, double, MAX_PROBES);
    bool done = (used.indices && used.noise && probes) || FAIL_MEMORY(context);
    if (done) {
        for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1))
            used.indices[used.count++] = (uint32_t)i;
        if (used.count >= LEAST_REVIEWED) {
            *noise = measure_noise(&used, probes);
            review(track, &used, wander);
        }
    }
    pool_free(&scratch);
    return done;
}

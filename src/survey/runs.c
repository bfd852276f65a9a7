#include "survey/runs.h"

#include "survey/threading.h"

#include <string.h>

#define LEG 10.0          /* m; a shorter roll back is left to the cleaning */
#define STRAIGHT_ON 0.7   /* least cosine between two legs of one run */
#define SAME_TRACK 0.4    /* m across; rails and neighbouring tracks are farther apart */
#define ASTRAY_SHARE 0.05 /* of the points that lie beside another run */
#define LONGEST_SIDE 60.0 /* m, beside which a point is judged */

static size_t farthest_along(const Track *track, size_t from, size_t to, Vec direction)
{
    size_t best = from;
    for (size_t i = from; i <= to; i = next_used(track, i + 1))
        if (vec_dot(vec_sub(track->points[i].at, track->points[best].at), direction) > 0)
            best = i;
    return best;
}

/* A reversal is two legs one way and then two legs back, which no spike or burst makes. */
size_t number_runs(Track *track)
{
    size_t marks[5] = {0}, numbered = 0;
    Vec legs[4] = {{0, 0}};
    uint16_t run = 0;
    marks[4] = next_used(track, 0);
    for (size_t i = marks[4]; i < track->count; i = next_used(track, i + 1)) {
        Vec leg = vec_sub(track->points[i].at, track->points[marks[4]].at);
        if (vec_dot(leg, leg) < LEG * LEG)
            continue;
        memmove(marks, marks + 1, 4 * sizeof *marks);
        memmove(legs, legs + 1, 3 * sizeof *legs);
        marks[4] = i;
        legs[3] = vec_unit(leg);
        if (vec_dot(legs[0], legs[1]) < STRAIGHT_ON || vec_dot(legs[2], legs[3]) < STRAIGHT_ON ||
            vec_dot(legs[1], legs[2]) > -STRAIGHT_ON || run == UINT16_MAX)
            continue;
        for (size_t apex = farthest_along(track, marks[2], marks[3], legs[1]); numbered <= apex;
             numbered++)
            track->points[numbered].run = run;
        run++;
    }
    for (; run > 0 && numbered < track->count; numbered++)
        track->points[numbered].run = run;
    return (size_t)run + 1;
}

/* In a threaded track, whether points lie on the line between their neighbours from another run. */
static bool runs_agree(const Track *track)
{
    double beside = 0, astray = 0;
    for (size_t i = next_used(track, 0); i < track->count;) {
        size_t first = next_used(track, i + 1), after = first;
        while (after < track->count && track->points[after].run != track->points[i].run &&
               after - i < 100)
            after = next_used(track, after + 1);
        if (after < track->count && after != first &&
            track->points[after].run == track->points[i].run) {
            Vec from = track->points[i].at, side = vec_sub(track->points[after].at, from);
            double length = vec_length(side);
            beside += length > 0.1 && length < LONGEST_SIDE;
            astray +=
                length > 0.1 && length < LONGEST_SIDE &&
                fabs(vec_cross(side, vec_sub(track->points[first].at, from))) > SAME_TRACK * length;
        }
        i = first;
    }
    return beside > 0 && astray <= ASTRAY_SHARE * beside;
}

/* The first run that is nearly as long as any. */
static uint16_t leading_run(const Track *track)
{
    uint16_t best = 0;
    double longest = 0;
    for (size_t i = 0, first = 0; i < track->count; i++) {
        first = track->points[i].run == track->points[first].run ? first : i;
        if (i + 1 < track->count && track->points[i + 1].run == track->points[i].run)
            continue;
        double length = vec_distance(track->points[i].at, track->points[first].at);
        best = length > 1.2 * longest ? track->points[i].run : best;
        longest = greater(longest, length);
    }
    return best;
}

bool merge_runs(Context *context, Pool *pool, Track *track, bool *merged)
{
    Track trial = {NULL, POOL_NEW(pool, TrackPoint, track->count), track->count};
    if (!trial.points)
        return FAIL_MEMORY(context);
    for (size_t i = 0; i < track->count; i++) {
        trial.points[i] = track->points[i];
        trial.points[i].record = (uint32_t)i;
    }
    TRY(thread_points(context, &trial, merged));
    *merged = *merged && runs_agree(&trial);
    if (!*merged)
        return true;
    double forward = 0, last = NAN;
    for (size_t i = 0, lead = leading_run(track); i < track->count; i++) {
        TrackPoint *point = &trial.points[i];
        if (point->run == lead) {
            forward += (point->record > last) - (point->record < last);
            last = point->record;
        }
        point->record = track->points[point->record].record;
    }
    if (forward < 0)
        reverse_points(trial.points, trial.count);
    memcpy(track->points, trial.points, track->count * sizeof *trial.points);
    return true;
}

bool part_at_reversals(Pool *pool, const Track *track, Sections *sections)
{
    size_t changes = 0, last_run = 0;
    for (size_t i = 1; i < track->count; i++) {
        changes += track->points[i].run != track->points[i - 1].run;
        last_run = last_run > track->points[i].run ? last_run : track->points[i].run;
    }
    /* Runs that were merged alternate. */
    if (changes == 0 ||
        changes > (last_run > track->points[0].run ? last_run : track->points[0].run))
        return true;
    Sections parted = {0};
    for (const Section *whole = sections->items; whole < sections->items + sections->count; whole++)
        for (size_t first = next_used(track, whole->first), i = first + 1; first < whole->end; i++)
            if (i == whole->end || track->points[i].run != track->points[first].run) {
                TRY(LIST_PUSH(pool, parted, ((Section){first, i})));
                i = first = next_used(track, i);
            }
    *sections = parted;
    return true;
}

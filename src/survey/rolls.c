#include "survey/rolls.h"

#define HAND_REACH 25.0 /* m; long enough for a direction, short enough for a tight curve */
#define HAND_STEP 1.0   /* m; the curvature over that reach hardly changes in less */
#define LOW_CANT 20.0   /* mm; a level's error and a track's wear stay below it */
#define STEEPEST_RAMP 4 /* mm/m; railways allow 1:300 at most */
/* 1/m; five times what an error of 1 cm makes of a straight over HAND_REACH. */
#define CLEAR_CURVATURE 2e-4
/* m of clear curve that must speak for a change of hand, so that noise makes none. */
#define CHANGE_LENGTH 10.0
/* Of a clear curve's; a canted stretch with less is a straight, as R 50 000 is. */
#define LEAST_SUPPORT 0.1

typedef struct {
    size_t index; /* in the track */
    double along; /* m from the start */
    double cant;
    double hand;     /* from 1 in a clear curve to the left, to -1 in one to the right */
    double length;   /* m of track that it stands for */
    bool changes[2]; /* the best way to this side here comes from the other side */
} Reading;

static double hand_at(const Track *track, size_t index)
{
    Vec ahead = chord_from(track, index, 1, HAND_REACH),
        back = vec_scale(chord_from(track, index, -1, HAND_REACH), -1);
    if (lesser(vec_length(ahead), vec_length(back)) < HAND_REACH / 5)
        return 0;
    double curvature = 2 * vec_turn(back, ahead) / (vec_length(back) + vec_length(ahead));
    return clamp(curvature / CLEAR_CURVATURE, -1, 1);
}

/* Puts the readings of each run together. `ends` starts as zeros, and gets where each run ends. */
static void take_readings(const Track *track, const double *cants, size_t *ends, size_t runs,
                          Reading *readings)
{
    for (size_t i = 0; i < track->count; i++)
        ends[track->points[i].run + 1]++;
    for (size_t run = 1; run < runs; run++)
        ends[run] += ends[run - 1];
    double along = 0, hand = 0;
    const TrackPoint *last = NULL;
    for (size_t i = 0; i < track->count; i++) {
        const TrackPoint *point = &track->points[i];
        double step = last ? vec_distance(point->at, last->at) : 0;
        if (point->status == POINT_USED && (!last || step >= HAND_STEP)) {
            along += step;
            hand = hand_at(track, i);
            last = point;
        }
        readings[ends[point->run]++] =
            (Reading){.index = i, .along = along, .cant = cants[i], .hand = hand};
    }
}

static void share_lengths(Reading *readings, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        double half = lesser(readings[i].along - readings[i - 1].along, HAND_REACH) / 2;
        readings[i - 1].length += half;
        readings[i].length += half;
    }
}

/* In mm m; positive where the cant raises the outer rail. */
static double support_of(const Reading *reading)
{
    return reading->cant * reading->hand * reading->length;
}

static double change_cost(const Reading *before, const Reading *after)
{
    double swing = fabs(before->cant + after->cant);
    if (swing > 2 * LOW_CANT + STEEPEST_RAMP * (after->along - before->along))
        return INFINITY;
    return CHANGE_LENGTH * greater(swing - fabs(before->cant - after->cant), 0);
}

/* Gives the cants the sides with the most support, by Viterbi's algorithm. Side 0 keeps a cant and
 * side 1 negates it. Signed cants all take the same side. */
static void choose_sides(Reading *readings, size_t count, bool is_signed)
{
    double best[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        double cost = i == 0 || is_signed ? INFINITY : change_cost(&readings[i - 1], &readings[i]);
        const double before[2] = {best[0], best[1]};
        for (int side = 0; side < 2; side++) {
            readings[i].changes[side] = before[1 - side] - cost > before[side];
            best[side] = greater(before[side], before[1 - side] - cost) +
                         (side ? -1 : 1) * support_of(&readings[i]);
        }
    }
    int side = best[1] > best[0];
    for (size_t i = count; i-- > 0;) {
        readings[i].cant *= side ? -1 : 1;
        side ^= readings[i].changes[side];
    }
}

static bool has_both_signs(const Reading *readings, size_t count)
{
    double least = 0, most = 0;
    for (size_t i = 0; i < count; i++) {
        least = lesser(least, readings[i].cant);
        most = greater(most, readings[i].cant);
    }
    return least < -LOW_CANT && most > LOW_CANT;
}

/* Looks at each stretch that has a notable cant to one side. */
static void count_doubtful(const Track *track, const Reading *readings, size_t count,
                           DoubtfulRolls *doubtful)
{
    for (size_t first = 0, end = 0; first<count; first = end> first ? end : first + 1) {
        double side = copysign(1, readings[first].cant), support = 0, most = 0;
        for (end = first; end < count && side * readings[end].cant > LOW_CANT; end++) {
            support += support_of(&readings[end]);
            most += fabs(readings[end].cant) * readings[end].length;
        }
        if (support >= LEAST_SUPPORT * most || most < LOW_CANT * CHANGE_LENGTH)
            continue;
        for (size_t i = first; i < end; i++) {
            uint32_t record = track->points[readings[i].index].record;
            if (record != NO_RECORD && doubtful->count++ == 0)
                doubtful->record = record;
        }
    }
}

bool cants_to_rolls(Pool *pool, const Track *track, double *cants, DoubtfulRolls *doubtful)
{
    size_t runs = 0;
    for (size_t i = 0; i < track->count; i++)
        runs = track->points[i].run < runs ? runs : track->points[i].run + 1U;
    size_t *ends = POOL_NEW(pool, size_t, runs + 1);
    Reading *readings = POOL_NEW(pool, Reading, track->count);
    TRY(ends && readings);
    take_readings(track, cants, ends, runs, readings);
    *doubtful = (DoubtfulRolls){0};
    for (size_t run = 0, first = 0; run < runs; first = ends[run++]) {
        size_t count = ends[run] - first;
        share_lengths(&readings[first], count);
        choose_sides(&readings[first], count, has_both_signs(&readings[first], count));
        count_doubtful(track, &readings[first], count, doubtful);
    }
    for (size_t i = 0; i < track->count; i++)
        cants[readings[i].index] = readings[i].cant;
    pool_release(pool, readings);
    pool_release(pool, ends);
    return true;
}

#include "survey/ordering/order.h"

#include "survey/ordering/joining.h"
#include "survey/ordering/run_numbers.h"
#include "survey/ordering/spatial_order.h"

#include <string.h>

#define LEAST_LEG 1.0       /* m; shorter steps may turn back by noise alone */
#define SHUFFLED_SHARE 0.01 /* of the legs, that turn back */
#define SHORTER_PATH 0.75   /* a new order must cut the path to this */
#define SPARSE_STEP 4.0     /* m; a log that is denser can spare a point that is out of turn */
#define ODD_SHARE 0.1       /* of the points; more out of turn are a receiver's wanderings */
#define CORNER 0.5          /* cosine between legs; a tram's curve, walked every 10 m, turns less */
#define JUMP_STEPS 10.0     /* usual steps; a change of speed gives fewer */
#define LEAST_JUMP 50.0     /* m, as on a walked straight */
#define LEAST_BLOCK 5       /* points; fewer are spikes, and left to the cleaning */

typedef struct {
    double length;
    double turns;   /* legs that turn back */
    double corners; /* legs that turn more than a track does */
    bool is_doubtful;
} Path;

static Path measure_path(const Track *track)
{
    double length = 0, legs = 0, turns = 0, corners = 0;
    Vec last = {0, 0};
    for (size_t from = next_used(track, 0), i = from; i < track->count;
         i = next_used(track, i + 1)) {
        Vec leg = vec_sub(track->points[i].at, track->points[from].at);
        if (vec_dot(leg, leg) < LEAST_LEG * LEAST_LEG)
            continue;
        length += vec_length(leg);
        legs++;
        turns += vec_dot(leg, last) < 0;
        corners += vec_dot(leg, last) < CORNER * vec_length(leg) * vec_length(last);
        last = leg;
        from = i;
    }
    return (Path){.length = length,
                  .turns = turns,
                  .corners = corners,
                  .is_doubtful = turns > 1 && turns > SHUFFLED_SHARE * legs};
}

/* The correlation of the keys with their places, in standard errors; 0 if a key is missing. */
static double trend(const double *keys, size_t count)
{
    double mean = 0, product = 0, spread = 0, n = (double)count;
    for (size_t i = 0; i < count; i++)
        mean += keys[i] / n;
    for (size_t i = 0; i < count; i++) {
        product += (keys[i] - mean) * ((double)i - (n - 1) / 2);
        spread += square(keys[i] - mean);
    }
    return spread > 0 ? product / sqrt(spread * n * (n + 1) / 12) : 0;
}

static bool read_keys(const Track *track, Sequence sequence, const void *data, double *keys)
{
    bool complete = true;
    for (size_t i = 0; i < track->count; i++) {
        keys[i] = sequence(data, track->points[i].record);
        complete &= !isnan(keys[i]);
    }
    return complete;
}

/* By times or numbers, or else by the rows, if they rise or fall along the track. */
static bool orient(Track *track, Sequence sequence, const void *data, double *keys)
{
    double clear = lesser(4, 0.8 * sqrt((double)track->count));
    read_keys(track, sequence, data, keys);
    double rising = trend(keys, track->count);
    for (size_t i = 0; i < track->count; i++)
        keys[i] = track->points[i].record;
    rising = fabs(rising) > clear ? rising : trend(keys, track->count);
    bool told = fabs(rising) > clear;
    if (told ? rising < 0 : track->points[0].at.east > track->points[track->count - 1].at.east)
        reverse_points(track->points, track->count);
    return told;
}

static bool unshuffle(Context *context, Pool *pool, Track *track, Sequence sequence,
                      const void *data, Ordering *ordering)
{
    Path given = measure_path(track);
    if (!given.is_doubtful)
        return true;
    Track trial = {NULL, POOL_NEW(pool, TrackPoint, track->count), track->count};
    double *keys = POOL_NEW(pool, double, track->count);
    TRY(trial.points && keys);
    memcpy(trial.points, track->points, track->count * sizeof *trial.points);
    bool by_keys = read_keys(track, sequence, data, keys), threaded = false;
    TRY(!by_keys || sort_points(pool, &trial, keys));
    Path path = measure_path(&trial);
    Sections runs = {0};
    TRY(find_runs(pool, &trial, &runs));
    path.is_doubtful &= runs.count == 1;
    if (path.is_doubtful) {
        Track sorted = {NULL, POOL_NEW(pool, TrackPoint, track->count), track->count};
        TRY(sorted.points);
        memcpy(sorted.points, trial.points, track->count * sizeof *trial.points);
        TRY(thread_points(context, &sorted, &threaded));
        Path threaded_path = measure_path(&sorted);
        threaded &= threaded_path.length < SHORTER_PATH * path.length;
        trial = threaded ? sorted : trial;
        path = threaded ? threaded_path : path;
    }
    if (path.length >= (path.is_doubtful ? SHORTER_PATH : 1) * given.length)
        return true;
    ordering->shuffled = true;
    ordering->undirected |= threaded && !orient(&trial, sequence, data, keys);
    memcpy(track->points, trial.points, track->count * sizeof *trial.points);
    return true;
}

/* Stretches that were surveyed out of turn, or against the others. */
static bool rejoin(Pool *pool, Track *track, Ordering *ordering)
{
    double jump = square(greater(LEAST_JUMP, JUMP_STEPS * usual_step(track)));
    Sections blocks = {0};
    size_t first = 0;
    for (size_t from = next_used(track, 0), i = from; i < track->count;
         from = i, i = next_used(track, i + 1)) {
        Vec step = vec_sub(track->points[i].at, track->points[from].at);
        size_t next = next_used(track, i + 1);
        if (vec_dot(step, step) > jump && next < track->count &&
            vec_distance(track->points[next].at, track->points[from].at) < vec_length(step) / 2) {
            i = next; /* a spike, after which the survey goes on */
            continue;
        }
        if (vec_dot(step, step) > jump && i - first >= LEAST_BLOCK &&
            track->count - i >= LEAST_BLOCK) {
            TRY(LIST_PUSH(pool, blocks, ((Section){first, i})));
            first = i;
        }
    }
    Joining joining;
    TRY(LIST_PUSH(pool, blocks, ((Section){first, track->count})) &&
        join_pieces(pool, track, blocks, 0.5, &joining));
    ordering->rejoined |= blocks.count > 1 && joining.after <= 0.5 * joining.before;
    return true;
}

/* Points that were taken out of turn go to their places, if they are few and the path is then
 * smooth. */
static bool settle_odd_points(Context *context, Pool *pool, Track *track, Ordering *ordering)
{
    if (usual_step(track) < SPARSE_STEP)
        return true;
    Path given = measure_path(track);
    if (given.turns == 0)
        return true;
    Track trial = {.points = POOL_NEW(pool, TrackPoint, track->count), .count = track->count};
    bool threaded = false;
    TRY(trial.points);
    for (uint32_t i = 0; i < trial.count; i++) {
        trial.points[i] = track->points[i];
        trial.points[i].record = i;
    }
    TRY(thread_points(context, &trial, &threaded));
    Path path = measure_path(&trial);
    if (!threaded || path.corners > 0 || path.length >= given.length)
        return true;
    double rising = 0, steps = (double)trial.count - 1;
    for (size_t i = 1; i < trial.count; i++)
        rising += trial.points[i].record > trial.points[i - 1].record;
    if (lesser(rising, steps - rising) > ODD_SHARE * steps)
        return true;
    if (2 * rising < steps)
        reverse_points(trial.points, trial.count);
    for (size_t i = 0; i < trial.count; i++)
        trial.points[i].record = track->points[trial.points[i].record].record;
    memcpy(track->points, trial.points, track->count * sizeof *trial.points);
    ordering->shuffled = true;
    return true;
}

static bool order(Context *context, Pool *pool, Track *track, Sequence sequence, const void *data,
                  Ordering *ordering)
{
    Sections runs = {0};
    TRY(find_runs(pool, track, &runs));
    bool is_one_run = runs.count == 1;
    if (is_one_run) {
        TRY(unshuffle(context, pool, track, sequence, data, ordering));
        TRY(!ordering->shuffled || find_runs(pool, track, &runs));
    }
    for (size_t i = 0; i < runs.count; i++) {
        Section section = runs.items[i];
        Track run = {.points = track->points + section.first, .count = section.end - section.first};
        TRY(is_one_run || unshuffle(context, pool, &run, sequence, data, ordering));
        TRY(rejoin(pool, &run, ordering) && settle_odd_points(context, pool, &run, ordering));
        for (size_t j = 0; j < run.count && ordering->runs > 0; j++)
            run.points[j].run = (uint16_t)ordering->runs;
        if (++ordering->runs > MAX_RUNS)
            return FAIL(context, "it has over the limit of %d runs; split it", MAX_RUNS);
    }
    return true;
}

bool order_track(Context *context, Track *track, Sequence sequence, const void *data,
                 Ordering *ordering)
{
    Pool scratch = {.owner = &context->pool};
    *ordering = (Ordering){0};
    bool done = order(context, &scratch, track, sequence, data, ordering) || FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

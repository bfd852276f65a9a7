#include "survey/runs/merging.h"

#include "base/sorting.h"
#include "survey/cleaning/clean.h"
#include "survey/ordering/run_numbers.h"
#include "survey/ordering/spatial_order.h"
#include "survey/runs/piece_errors.h"

#include <string.h>

#define LEAST_NOISE 0.002  /* m; track is this rough from one point to the next */
#define LEADING_LENGTH 1.2 /* a later run sets the direction only if it is so much longer */

typedef struct {
    Context *context;
    Pool *pool;
    Sharing sharing;
    size_t run_count;
} Merger;

/* Cleans a run alone, and makes a piece of each section. */
static bool cut_run(Merger *merger, Track run, RunPieces *pieces)
{
    Context trial = {.parent = merger->context, .quiet = merger->context->quiet};
    Cleaned cleaned;
    bool follows = clean_track(&trial, &run, &cleaned) && cleaned.sections.count > 0;
    bool stored =
        follows || LIST_PUSH(merger->pool, merger->sharing.strays, (RunPiece){.points = run});
    for (size_t i = 0, first = 0; follows && stored && i < cleaned.sections.count; i++) {
        size_t end =
            i + 1 < cleaned.sections.count ? cleaned.sections.items[i + 1].first : run.count;
        RunPiece piece = {.points = {.points = run.points + first, .count = end - first},
                          .noise = greater(cleaned.noise, LEAST_NOISE)};
        stored = add_piece(merger->pool, piece, pieces, &merger->sharing);
        first = end;
    }
    return end_trial(&trial) && stored;
}

/* The points of a track as they are gathered, with their stations on its spine. */
typedef struct {
    LIST(TrackPoint) points;
    LIST(double) stations;
} Heap;

/* A rejected point may lie anywhere, so it stays between its used neighbours. */
static void confine_rejected(const Track *track, double *stations)
{
    double before = -INFINITY;
    for (size_t i = 0, next = next_used(track, 0); i < track->count; i++) {
        if (i == next) {
            before = stations[i];
            next = next_used(track, i + 1);
        } else {
            stations[i] =
                clamp(stations[i], before, next < track->count ? stations[next] : INFINITY);
        }
    }
}

static bool heap_piece(Pool *pool, const Trace *spine, const RunPiece *piece,
                       const PieceError *error, Heap *heap)
{
    const Trace *trace = &piece->trace;
    size_t start = heap->stations.count;
    for (size_t i = 0, node = 0; i < piece->points.count; i++) {
        TrackPoint point = piece->points.points[i];
        while (node + 1 < trace->nodes.count && trace->nodes.items[node + 1].first <= i)
            node++;
        Abeam abeam = abeam_from(spine, point.at, error->places[node].side);
        point.at = vec_step(point.at, vec_left(abeam.direction), -error_at(error, abeam.station));
        point.weight *= (float)error->weight;
        TRY(LIST_PUSH(pool, heap->points, point) && LIST_PUSH(pool, heap->stations, abeam.station));
    }
    confine_rejected(&piece->points, heap->stations.items + start);
    return true;
}

/* What one run has on one track. */
typedef struct {
    double length;
    double move;    /* summed over that length */
    double forward; /* the length that was surveyed along the spine, less that against it */
} Tally;

static void tally_piece(const RunPiece *piece, const DriftSeries *series, Tally *tally,
                        Merged *merged)
{
    double length = trace_length(&piece->trace);
    Moments seen = seen_errors(series);
    for (size_t i = 0; i < series->count; i++)
        if (series->weights[i] > 0 && fabs(series->errors[i] - seen.mean) > merged->drift) {
            merged->drift = fabs(series->errors[i] - seen.mean);
            merged->drifter = run_of(piece);
        }
    tally->length += length;
    tally->move += seen.mean * length;
    tally->forward += piece->is_turned ? -length : length;
}

/* Counts the runs and their spread. True if the first that is nearly as long as any goes along the
 * spine. */
static bool sum_up_runs(const Tally *tallies, size_t count, Merged *merged)
{
    double least = INFINITY, most = -INFINITY, longest = 0;
    bool is_forward = true;
    for (const Tally *tally = tallies; tally < tallies + count; tally++) {
        if (tally->length == 0)
            continue;
        merged->runs++;
        least = lesser(least, tally->move / tally->length);
        most = greater(most, tally->move / tally->length);
        if (tally->length > LEADING_LENGTH * longest)
            is_forward = tally->forward >= 0;
        longest = greater(longest, tally->length);
    }
    merged->spread = most - least;
    return is_forward;
}

/* The greatest distance between two runs at one knot. */
static bool measure_width(Pool *pool, const PieceError *errors, size_t count, double *width)
{
    size_t knots = 0;
    for (size_t k = 0; k < count; k++)
        if (errors[k].series.first + errors[k].series.count > knots)
            knots = errors[k].series.first + errors[k].series.count;
    double *least = POOL_NEW(pool, double, knots), *most = POOL_NEW(pool, double, knots);
    TRY(least && most);
    for (size_t i = 0; i < knots; i++) {
        least[i] = INFINITY;
        most[i] = -INFINITY;
    }
    for (const PieceError *error = errors; error < errors + count; error++)
        for (size_t i = 0; i < error->series.count; i++) {
            size_t knot = error->series.first + i;
            if (error->series.weights[i] == 0)
                continue;
            least[knot] = lesser(least[knot], error->series.errors[i]);
            most[knot] = greater(most[knot], error->series.errors[i]);
            *width = greater(*width, most[knot] - least[knot]);
        }
    return true;
}

/* Moves the pieces of a bundle onto each other, and heaps their points. */
static bool merge_bundle(const Merger *merger, const Bundle *bundle, Heap *heap, Merged *merged,
                         bool *is_forward)
{
    Pool *pool = merger->pool;
    PieceError *errors = measure_piece_errors(pool, bundle);
    Tally *tallies = POOL_NEW(pool, Tally, merger->run_count);
    TRY(errors && tallies && measure_width(pool, errors, bundle->pieces.count, &merged->width));
    for (size_t i = 0; i < bundle->pieces.count; i++) {
        const RunPiece *piece = &bundle->pieces.items[i];
        TRY(heap_piece(pool, &bundle->spine, piece, &errors[i], heap));
        tally_piece(piece, &errors[i].series, &tallies[run_of(piece)], merged);
    }
    *is_forward = sum_up_runs(tallies, merger->run_count, merged);
    pool_release(pool, tallies);
    return true;
}

/* Sets a stray piece aside, among the points of the track that is nearest to its middle. */
static bool heap_stray(const Merger *merger, Track stray, Heap *heaps, Merging *merging)
{
    const Bundle *bundles = merger->sharing.bundles.items;
    Vec middle = stray.points[stray.count / 2].at;
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < merger->sharing.bundles.count; i++) {
        double squared = nearest_points(&bundles[i].spine.tree, middle, 1).squares[0];
        nearest = squared < least ? i : nearest;
        least = lesser(least, squared);
    }
    const Trace *spine = &bundles[nearest].spine;
    for (size_t i = 0; i < stray.count; i++) {
        TrackPoint point = stray.points[i];
        if (point.status != POINT_POOR_FIX) {
            point.status = POINT_UNUSED;
            if (merging->strays++ == 0 || point.record < merging->first_stray)
                merging->first_stray = point.record;
        }
        double station = abeam_from(spine, point.at, nearest_side(spine, point.at)).station;
        TRY(LIST_PUSH(merger->pool, heaps[nearest].points, point) &&
            LIST_PUSH(merger->pool, heaps[nearest].stations, station));
    }
    return true;
}

static uint32_t first_used_record(const Track *track)
{
    uint32_t first = NO_RECORD;
    for (size_t i = next_used(track, 0); i < track->count; i = next_used(track, i + 1))
        first = track->points[i].record < first ? track->points[i].record : first;
    return first;
}

static bool merge_bundles(const Merger *merger, Merging *merging)
{
    Pool *pool = merger->pool, *lasting = &merger->context->pool;
    const Sharing *sharing = &merger->sharing;
    size_t count = sharing->bundles.count;
    Heap *heaps = POOL_NEW(pool, Heap, count);
    Merged *merged = POOL_NEW(pool, Merged, count);
    Keyed *order = POOL_NEW(pool, Keyed, count);
    TRY(heaps && merged && order);
    for (size_t i = 0; i < sharing->strays.count; i++)
        TRY(heap_stray(merger, sharing->strays.items[i].points, heaps, merging));
    for (uint32_t i = 0; i < count; i++) {
        bool is_forward = true;
        TRY(keep_going(merger->context, 0) &&
            merge_bundle(merger, &sharing->bundles.items[i], &heaps[i], &merged[i], &is_forward));
        Track *track = &merged[i].track;
        track->count = heaps[i].points.count;
        track->points = POOL_NEW(lasting, TrackPoint, track->count);
        TRY(track->points);
        memcpy(track->points, heaps[i].points.items, track->count * sizeof *track->points);
        TRY(sort_points(pool, track, heaps[i].stations.items));
        if (!is_forward)
            reverse_points(track->points, track->count);
        order[i] = (Keyed){.key = first_used_record(track), .index = i};
    }
    sort_keyed(order, count);
    for (size_t i = 0; i < count; i++)
        TRY(LIST_PUSH(lasting, merging->tracks, merged[order[i].index]));
    return true;
}

static bool merge(Merger *merger, const Track *track, Merging *merging)
{
    Track copy = {.points = POOL_NEW(merger->pool, TrackPoint, track->count),
                  .count = track->count};
    RunPieces pieces = {0};
    TRY(copy.points);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    for (size_t first = 0, end = 0; first < copy.count; first = end) {
        end = end_of_run(&copy, first);
        merger->run_count = (size_t)copy.points[first].run + 1;
        TRY(cut_run(merger, (Track){.points = copy.points + first, .count = end - first}, &pieces));
    }
    TRY(share_tracks(merger->context, merger->pool, pieces, &merger->sharing));
    merging->has_close_call = merger->sharing.has_close_call;
    merging->partings = merger->sharing.partings;
    return merger->sharing.bundles.count == 0 || merge_bundles(merger, merging);
}

bool merge_runs(Context *context, const Track *track, Merging *merging)
{
    Pool scratch = {.owner = &context->pool};
    Merger merger = {.context = context, .pool = &scratch};
    *merging = (Merging){0};
    bool done = merge(&merger, track, merging) || FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

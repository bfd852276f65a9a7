#include "survey/merging.h"

#include "base/sorting.h"
#include "survey/clean.h"
#include "survey/drift.h"
#include "survey/runs.h"
#include "survey/sharing.h"
#include "survey/threading.h"

#include <string.h>

#define LEAST_NOISE 0.002  /* m; track is this rough from one point to the next */
#define ALIKE_NOISE 2.0    /* ratio up to which runs count alike; spacing alone sways it as much */
#define ROUGHNESS 1e-4     /* of a side: how far worn track strays from a line between its ends */
#define LEADING_LENGTH 1.2 /* a later run sets the direction only if it is so much longer */

typedef struct {
    Context *context;
    Pool *pool;
    Sharing sharing;
    size_t run_count;
} Merger;

/* Cleans a run alone, and makes a piece of each section. */
static bool cut_run(Merger *merger, Track run, Pieces *pieces)
{
    Context trial = {.parent = merger->context, .quiet = merger->context->quiet};
    Cleaned cleaned;
    bool follows = clean_track(&trial, &run, &cleaned) && cleaned.sections.count > 0;
    bool stored =
        follows || LIST_PUSH(merger->pool, merger->sharing.strays, (Piece){.points = run});
    for (size_t i = 0, first = 0; follows && stored && i < cleaned.sections.count; i++) {
        size_t end =
            i + 1 < cleaned.sections.count ? cleaned.sections.items[i + 1].first : run.count;
        Piece piece = {.points = {.points = run.points + first, .count = end - first},
                       .noise = greater(cleaned.noise, LEAST_NOISE)};
        stored = add_piece(merger->pool, piece, pieces, &merger->sharing);
        first = end;
    }
    return end_trial(&trial) && stored;
}

/* The point of the spine's polygon at a station, sought from a side that is not after it. */
static Vec knot_at(const Trace *spine, double station, size_t *side)
{
    const TraceNode *nodes = spine->nodes.items;
    while (*side + 2 < spine->nodes.count && nodes[*side + 1].station < station)
        (*side)++;
    Vec along = vec_unit(vec_sub(nodes[*side + 1].at, nodes[*side].at));
    return vec_step(nodes[*side].at, along, station - nodes[*side].station);
}

/* Reads a piece's offset at each knot that it passes. */
static bool observe(Pool *pool, const Piece *piece, const Abeam *places, const Vec *knots,
                    const Comparison *comparison, Series *series)
{
    const Trace *trace = &piece->trace;
    size_t last = trace->nodes.count - 1;
    double top = (double)comparison->knots - 1;
    double first = clamp(floor(places[0].station / comparison->step), 0, top);
    series->first = (size_t)first;
    series->count =
        (size_t)(clamp(ceil(places[last].station / comparison->step), first, top) - first) + 1;
    series->offsets = POOL_NEW(pool, double, series->count);
    series->weights = POOL_NEW(pool, double, series->count);
    series->errors = POOL_NEW(pool, double, series->count);
    TRY(series->offsets && series->weights && series->errors);
    for (size_t i = 0, side = 0; i < series->count; i++) {
        double station = (double)(series->first + i) * comparison->step;
        while (side + 1 < last && places[side + 1].station < station)
            side++;
        Abeam abeam = abeam_from(trace, knots[series->first + i], side);
        if (abeam.is_open)
            continue;
        const TraceNode *from = &trace->nodes.items[abeam.side], *to = from + 1;
        double length = to->station - from->station;
        /* The knots along a long side share the evidence of its two ends. */
        double variance = 2 * square(piece->noise) / (from->weight + to->weight) +
                          square(abeam.doubt) + square(ROUGHNESS * length);
        series->offsets[i] = -abeam.offset;
        series->weights[i] = 1 / (variance * greater(length / comparison->step, 1));
    }
    return true;
}

static double error_at(const Series *series, double step, double station)
{
    double place = clamp(station / step - (double)series->first, 0, (double)series->count - 1);
    size_t before = (size_t)place, after = before + (before + 1 < series->count);
    return series->errors[before] +
           (place - (double)before) * (series->errors[after] - series->errors[before]);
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

static bool heap_piece(Pool *pool, const Trace *spine, const Piece *piece, const Abeam *places,
                       const Series *series, double weight, Heap *heap)
{
    const Trace *trace = &piece->trace;
    size_t start = heap->stations.count;
    for (size_t i = 0, node = 0; i < piece->points.count; i++) {
        TrackPoint point = piece->points.points[i];
        while (node + 1 < trace->nodes.count && trace->nodes.items[node + 1].first <= i)
            node++;
        Abeam abeam = abeam_from(spine, point.at, places[node].side);
        point.at = vec_step(point.at, vec_left(abeam.direction),
                            -error_at(series, NODE_SPAN, abeam.station));
        point.weight *= (float)weight;
        TRY(LIST_PUSH(pool, heap->points, point) && LIST_PUSH(pool, heap->stations, abeam.station));
    }
    confine_rejected(&piece->points, heap->stations.items + start);
    return true;
}

static uint16_t run_of(const Piece *piece)
{
    return piece->points.points[0].run;
}

/* What one run has on one track. */
typedef struct {
    double length;
    double move;    /* summed over that length */
    double forward; /* the length that was surveyed along the spine, less that against it */
} Tally;

static void tally_piece(const Piece *piece, const Series *series, Tally *tally, Merged *merged)
{
    double length = trace_length(&piece->trace), mean = 0;
    for (size_t i = 0; i < series->count; i++)
        mean += series->errors[i] / (double)series->count;
    for (size_t i = 0; i < series->count; i++)
        if (fabs(series->errors[i] - mean) > merged->drift) {
            merged->drift = fabs(series->errors[i] - mean);
            merged->drifter = run_of(piece);
        }
    tally->move += mean * length;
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

static double trust_in(const Piece *piece, double least_noise)
{
    return lesser(square(ALIKE_NOISE * least_noise / piece->noise), 1);
}

/* Moves the pieces of a bundle onto each other, and heaps their points. */
static bool merge_bundle(const Merger *merger, const Bundle *bundle, Heap *heap, Merged *merged,
                         bool *is_forward)
{
    Pool *pool = merger->pool;
    const Piece *pieces = bundle->pieces.items;
    size_t count = bundle->pieces.count;
    Comparison comparison = {.items = POOL_NEW(pool, Series, count),
                             .count = count,
                             .knots = (size_t)(trace_length(&bundle->spine) / NODE_SPAN) + 1,
                             .step = NODE_SPAN};
    Vec *knots = POOL_NEW(pool, Vec, comparison.knots);
    Abeam **places = POOL_NEW(pool, Abeam *, count);
    Tally *tallies = POOL_NEW(pool, Tally, merger->run_count);
    TRY(comparison.items && knots && places && tallies);
    for (size_t i = 0, side = 0; i < comparison.knots; i++)
        knots[i] = knot_at(&bundle->spine, (double)i * comparison.step, &side);
    double least_noise = INFINITY;
    for (size_t i = 0; i < count; i++) {
        least_noise = lesser(least_noise, pieces[i].noise);
        tallies[run_of(&pieces[i])].length += trace_length(&pieces[i].trace);
    }
    for (size_t i = 0; i < count; i++) {
        Series *series = &comparison.items[i];
        series->trust = trust_in(&pieces[i], least_noise);
        /* A run has one vote, and less if it is too short to tell its bias from its drift. */
        series->vote = trace_length(&pieces[i].trace) /
                       greater(tallies[run_of(&pieces[i])].length, 2 * DRIFT_REACH);
        places[i] = follow_spine(pool, &bundle->spine, &pieces[i].trace);
        TRY(places[i] && observe(pool, &pieces[i], places[i], knots, &comparison, series));
    }
    TRY(estimate_rates(pool, &comparison) && estimate_drifts(pool, &comparison));
    for (size_t i = 0; i < count; i++) {
        TRY(heap_piece(pool, &bundle->spine, &pieces[i], places[i], &comparison.items[i],
                       trust_in(&pieces[i], least_noise), heap));
        tally_piece(&pieces[i], &comparison.items[i], &tallies[run_of(&pieces[i])], merged);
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
    Pieces pieces = {0};
    TRY(copy.points);
    memcpy(copy.points, track->points, track->count * sizeof *copy.points);
    for (size_t first = 0, end = 0; first < copy.count; first = end) {
        end = end_of_run(&copy, first);
        merger->run_count = (size_t)copy.points[first].run + 1;
        TRY(cut_run(merger, (Track){.points = copy.points + first, .count = end - first}, &pieces));
    }
    TRY(share_tracks(merger->context, merger->pool, pieces, &merger->sharing));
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

#include "survey/runs/piece_errors.h"

#define KNOT_STEP NODE_SPAN
#define ALIKE_NOISE 2.0 /* ratio up to which runs count alike; spacing alone sways it as much */
#define ROUGHNESS 1e-4  /* of a side: how far worn track strays from a line between its ends */
#define LONG_GAP 1000.0 /* m; hardly an alignment is carried over one as long */
#define GAP_SIDES 3.0   /* a side so much longer than both beside it is a gap */

/* The point of the spine's polygon at a station, sought from a side that is not after it. */
static Vec knot_at(const Trace *spine, double station, size_t *side)
{
    const TraceNode *nodes = spine->nodes.items;
    while (*side + 2 < spine->nodes.count && nodes[*side + 1].station < station)
        (*side)++;
    Vec along = vec_unit(vec_sub(nodes[*side + 1].at, nodes[*side].at));
    return vec_step(nodes[*side].at, along, station - nodes[*side].station);
}

static double side_length(const Trace *trace, size_t side)
{
    if (side >= trace->nodes.count - 1)
        return 0;
    return trace->nodes.items[side + 1].station - trace->nodes.items[side].station;
}

static bool is_gap(const Trace *trace, size_t side)
{
    double beside = side > 0 ? side_length(trace, side - 1) : 0;
    return side_length(trace, side) > GAP_SIDES * greater(beside, side_length(trace, side + 1));
}

/* Reads a piece's offset at each knot that it passes. */
static bool observe(Pool *pool, const RunPiece *piece, const Abeam *places, const Vec *knots,
                    const Comparison *comparison, DriftSeries *series)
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
        if (abeam.is_open || is_gap(trace, abeam.side))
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

double error_at(const PieceError *error, double station)
{
    const DriftSeries *series = &error->series;
    double place = clamp(station / KNOT_STEP - (double)series->first, 0, (double)series->count - 1);
    size_t before = (size_t)place, after = before + (before + 1 < series->count);
    return series->errors[before] +
           (place - (double)before) * (series->errors[after] - series->errors[before]);
}

typedef LIST(DriftSeries) SeriesList;

static bool add_stretch(Pool *pool, DriftSeries whole, size_t first, size_t end, SeriesList *list)
{
    DriftSeries part = whole;
    part.first += first;
    part.count = end - first;
    part.offsets += first;
    part.weights += first;
    part.errors += first;
    return LIST_PUSH(pool, *list, part);
}

/* A receiver may come out of a gap with another bias. Where other runs span the gap they tell, so
 * the series starts anew; across a short gap that none spans, a lasting bias joins the two sides.
 */
static bool part_at_gaps(Pool *pool, DriftSeries series, const bool *is_seen, SeriesList *list)
{
    size_t first = 0, unseen = 0;
    bool has_begun = false, is_spanned = true;
    for (size_t i = 0; i < series.count; i++) {
        if (series.weights[i] == 0) {
            is_spanned &= is_seen[series.first + i];
            unseen++;
            continue;
        }
        if (has_begun && unseen > 0 && (is_spanned || (double)unseen * KNOT_STEP > LONG_GAP)) {
            size_t middle = i - (unseen + 1) / 2;
            TRY(add_stretch(pool, series, first, middle, list));
            first = middle;
        }
        has_begun = is_spanned = true;
        unseen = 0;
    }
    return add_stretch(pool, series, first, series.count, list);
}

static void weigh_pieces(RunPieces pieces, PieceError *errors)
{
    double least_noise = INFINITY;
    for (size_t i = 0; i < pieces.count; i++)
        least_noise = lesser(least_noise, pieces.items[i].noise);
    for (size_t i = 0; i < pieces.count; i++) {
        errors[i].weight = lesser(square(ALIKE_NOISE * least_noise / pieces.items[i].noise), 1);
        errors[i].series =
            (DriftSeries){.run = run_of(&pieces.items[i]), .steadiness = errors[i].weight};
    }
}

static bool measure(Pool *pool, const Bundle *bundle, PieceError *errors)
{
    RunPieces pieces = bundle->pieces;
    Comparison comparison = {.knots = (size_t)(trace_length(&bundle->spine) / KNOT_STEP) + 1,
                             .step = KNOT_STEP};
    Vec *knots = POOL_NEW(pool, Vec, comparison.knots);
    bool *is_seen = POOL_NEW(pool, bool, comparison.knots);
    Vec *normals = POOL_NEW(pool, Vec, comparison.knots);
    TRY(knots && is_seen && normals);
    weigh_pieces(pieces, errors);
    for (size_t i = 0, side = 0; i < comparison.knots; i++) {
        knots[i] = knot_at(&bundle->spine, (double)i * comparison.step, &side);
        normals[i] = vec_left(abeam_from(&bundle->spine, knots[i], side).direction);
    }
    comparison.normals = normals;
    for (size_t i = 0; i < pieces.count; i++) {
        DriftSeries *series = &errors[i].series;
        errors[i].places = follow_spine(pool, &bundle->spine, &pieces.items[i].trace);
        TRY(errors[i].places &&
            observe(pool, &pieces.items[i], errors[i].places, knots, &comparison, series));
        for (size_t j = 0; j < series->count; j++)
            is_seen[series->first + j] |= series->weights[j] > 0;
    }
    SeriesList stretches = {0};
    for (size_t i = 0; i < pieces.count; i++)
        TRY(part_at_gaps(pool, errors[i].series, is_seen, &stretches));
    comparison.items = stretches.items;
    comparison.count = stretches.count;
    /* At first a bias that turns against the track in a curve passes for drift. */
    for (int round = 0; round < 2; round++)
        TRY(estimate_rates(pool, &comparison) && estimate_drifts(pool, &comparison));
    return true;
}

PieceError *measure_piece_errors(Pool *pool, const Bundle *bundle)
{
    PieceError *errors = POOL_NEW(pool, PieceError, bundle->pieces.count);
    return errors && measure(pool, bundle, errors) ? errors : NULL;
}

/* Optimal partitioning with pruning (Killick, Fearnhead and Eckley, 2012) into polynomials of
 * degree 1, 2 or 3. Neighbours share a sample but need not meet; the search mends that later. */
#include "levels/segment.h"

#include "numerics/rotations.h"

enum { STRAIGHT = 1, ARC, RAMP, TERMS }; /* degrees */
_Static_assert(TERMS <= MAX_TERMS, "a cubic is fitted by rotations");

/* Bounds the time per sample, as pruning drops none within an element. */
#define MAX_CANDIDATES 32
#define YOUNG 10 /* samples; until then a candidate's cost says little */
_Static_assert(YOUNG + 1 < MAX_CANDIDATES, "a full list has an old candidate to drop");

/* The first guesses at what the parts do not show. They need only be within the solver's reach,
 * and take so little of a part that both of its ends can give. */

/* A kink's arc takes one of so many of the shorter straight, on each side. */
#define KINK_ARC_PARTS 5
#define KINK_CURVE_SHARE 0.75  /* of that arc's length, likewise, with its ramps */
#define APEX_SHARE 0.125       /* of the shorter of two ramps that meet, on each side */
#define RAMP_SHARE 0.25        /* of the shorter of two levels that meet, on each side */
#define LONGEST_HALF_RAMP 25.0 /* m; a longer ramp would have shown as a part */

/* In the sum of squares. Each term costs 8, about the logarithm of a line's number of samples as
 * in Schwarz's criterion, and the joint half as much. */
static const double PART_COST[TERMS] = {[STRAIGHT] = 20, [ARC] = 28, [RAMP] = 36};
/* Between samples. A ramp needs one more than fixes it, or it would take up any four samples. */
static const size_t LEAST_STEPS[TERMS] = {[STRAIGHT] = 1, [ARC] = 2, [RAMP] = 4};

/* The cubic of a part that starts at one sample. Its residual includes all that comes before. */
typedef struct {
    size_t first;
    Rotations fit;
} OpenPart;

/* The best last part of a partition that ends at some sample. */
typedef struct {
    double cost;
    size_t first;
    int degree;
    double curvature[2];
} Polynomial;

static void add_sample(OpenPart *candidate, const Sample *first, const Sample *sample,
                       double weight)
{
    double x = sample->station - first->station;
    double row[TERMS + 1] = {1, x, x * x, x * x * x, sample->ordinate - first->ordinate};
    rotations_add(&candidate->fit, row, weight);
}

/* Its curvatures follow from the triangular factor by back substitution. */
static Polynomial polynomial_of(const OpenPart *candidate, int degree, double length, double cost)
{
    const Rotations *fit = &candidate->fit;
    double cubic = degree == RAMP ? fit->upper[RAMP][TERMS] : 0;
    double quadratic =
        degree == STRAIGHT ? 0 : fit->upper[ARC][TERMS] - fit->upper[ARC][RAMP] * cubic;
    return (Polynomial){.cost = cost,
                        .first = candidate->first,
                        .degree = degree,
                        .curvature = {2 * quadratic, 2 * quadratic + 6 * cubic * length}};
}

static void offer(const OpenPart *candidate, const Sample *samples, size_t last, Polynomial *best)
{
    const Rotations *fit = &candidate->fit;
    double length = samples[last].station - samples[candidate->first].station;
    double squares = fit->residual;
    for (int degree = RAMP; degree >= STRAIGHT; degree--) {
        double cost = squares + PART_COST[degree];
        if (cost < best->cost && last - candidate->first >= LEAST_STEPS[degree])
            *best = polynomial_of(candidate, degree, length, cost);
        /* What this term explained is left over at the degrees below. */
        squares += fit->diagonal[degree] * square(fit->upper[degree][TERMS]);
    }
}

/* Drops candidates that can never win and, to stay linear on a long element, the least likely. */
static size_t prune(OpenPart *candidates, size_t count, size_t last, double least)
{
    size_t kept = 0, worst = count;
    for (size_t i = 0; i < count; i++) {
        if (candidates[i].fit.residual > least + PART_COST[STRAIGHT])
            continue;
        if (kept != i)
            candidates[kept] = candidates[i];
        if (last - candidates[kept].first > YOUNG &&
            (worst == count || candidates[kept].fit.residual > candidates[worst].fit.residual))
            worst = kept;
        kept++;
    }
    if (kept == MAX_CANDIDATES)
        candidates[worst] = candidates[--kept];
    return kept;
}

static void partition(const Samples *samples, double sigma, Polynomial *parts)
{
    const Sample *items = samples->list.items;
    OpenPart candidates[MAX_CANDIDATES];
    size_t count = 0;
    for (size_t last = 0; last < samples->list.count; last++) {
        double weight = lesser(items[last].weight, 1) / square(sigma);
        parts[last].cost = last ? INFINITY : 0;
        for (size_t i = 0; i < count; i++) {
            add_sample(&candidates[i], &items[candidates[i].first], &items[last], weight);
            offer(&candidates[i], items, last, &parts[last]);
        }
        count = prune(candidates, count, last, parts[last].cost);
        candidates[count] =
            (OpenPart){.first = last, .fit = {.terms = TERMS, .residual = parts[last].cost}};
        add_sample(&candidates[count++], &items[last], &items[last], weight);
    }
}

/* Two straights that do not line up are joined by an arc between their nearest samples. */
static Level arc_at_kink(const Sample *samples, const Polynomial *before, size_t joint, size_t last)
{
    const Sample *a = &samples[before->first], *b = &samples[joint], *c = &samples[last];
    double turn = (c->ordinate - b->ordinate) / (c->station - b->station) -
                  (b->ordinate - a->ordinate) / (b->station - a->station);
    double reach = lesser(b->station - a->station, c->station - b->station) / KINK_ARC_PARTS;
    return (Level){
        .start = b->station - reach, .end = b->station + reach, .curvature = turn / (2 * reach)};
}

static Level point_level(double station, double curvature)
{
    return (Level){.start = station, .end = station, .curvature = curvature, .point = true};
}

/* A ramp is what lies between two levels, so it adds one only where no other part gives it: at an
 * end of the line, or after another ramp. */
static bool add_ramp(Pool *pool, const Sample *samples, const Polynomial *parts, size_t last,
                     bool is_final, LevelChain *chain)
{
    const Polynomial *part = &parts[last], *before = &parts[part->first];
    double from = samples[part->first].station, to = samples[last].station;
    if (part->first == 0) {
        TRY(LIST_PUSH(pool, *chain, point_level(from, part->curvature[0])));
    } else if (before->degree == RAMP) {
        double reach = APEX_SHARE * lesser(to - from, from - samples[before->first].station);
        Level apex = {.start = from - reach,
                      .end = from + reach,
                      .curvature = (before->curvature[1] + part->curvature[0]) / 2};
        TRY(LIST_PUSH(pool, *chain, apex));
    }
    return !is_final || LIST_PUSH(pool, *chain, point_level(to, part->curvature[1]));
}

/* Levels that meet are parted by a short ramp, since a ramp is more easily dropped than found. */
static bool add_level(Pool *pool, const Sample *samples, const Polynomial *parts, size_t last,
                      LevelChain *chain)
{
    const Polynomial *part = &parts[last], *before = &parts[part->first];
    Level level = {.start = samples[part->first].station,
                   .end = samples[last].station,
                   .curvature = part->curvature[0],
                   .straight = part->degree == STRAIGHT};
    if (part->first == 0 || before->degree == RAMP)
        return LIST_PUSH(pool, *chain, level);
    Level *previous = &chain->items[chain->count - 1];
    double reach = lesser(RAMP_SHARE * lesser(level_length(previous), level_length(&level)),
                          LONGEST_HALF_RAMP);
    if (previous->straight && level.straight) {
        Level arc = arc_at_kink(samples, before, part->first, last);
        reach = KINK_CURVE_SHARE * level_length(&arc);
        previous->end -= reach;
        TRY(LIST_PUSH(pool, *chain, arc));
    } else {
        previous->end -= reach;
    }
    level.start += reach;
    return LIST_PUSH(pool, *chain, level);
}

/* A cubic between two straights is a whole curve, too flat or too hidden to have been split. */
static bool part_straights(Pool *pool, LevelChain *chain)
{
    Level *levels = chain->items;
    size_t count = chain->count;
    if (count < 2 || !levels[count - 1].straight || !levels[count - 2].straight)
        return true;
    Level straight = levels[count - 1];
    double from = levels[count - 2].end, quarter = (straight.start - from) / 4;
    levels[count - 1] = (Level){.start = from + quarter, .end = straight.start - quarter};
    return LIST_PUSH(pool, *chain, straight);
}

bool segment(Context *context, Pool *pool, const LevelRules *rules, const Samples *samples,
             double sigma, Shape shape, LevelChain *chain)
{
    size_t count = samples->list.count, found = 0;
    Polynomial *parts = POOL_NEW(pool, Polynomial, count);
    size_t *ends = POOL_NEW(pool, size_t, count);
    if (!parts || !ends)
        return FAIL_MEMORY(context);
    partition(samples, sigma, parts);
    for (size_t last = count - 1; last > 0; last = parts[last].first)
        ends[found++] = last;
    chain->count = 0;
    while (found-- > 0) {
        size_t last = ends[found];
        bool added = parts[last].degree == RAMP
                         ? add_ramp(pool, samples->list.items, parts, last, found == 0, chain)
                         : add_level(pool, samples->list.items, parts, last, chain);
        if (!added || !part_straights(pool, chain))
            return FAIL_MEMORY(context);
    }
    for (size_t i = 0; i < chain->count; i++)
        chain->items[i].shape = shape;
    if (chain->count)
        chain->count = levels_tidy(chain->items, chain->count, rules->greatest_curvature);
    pool_release(pool, parts);
    pool_release(pool, ends);
    return chain->count > 0 ||
           FAIL(context, "the points are too few, or too rough, for a track this short");
}

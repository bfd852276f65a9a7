/* Optimal partitioning with pruning (Killick, Fearnhead and Eckley, 2012) into polynomials of
 * degree 1, 2 or 3. Neighbours share a sample but need not meet; the search mends that later. */
#include "levels/segment.h"

#include "numerics/rotations.h"

#define TERMS 4
#define MAX_CANDIDATES 32
#define YOUNG 10 /* samples; until then a candidate's cost says little */

/* Per degree: the cost of one more part, and the fewest steps between samples that it spans. */
static const double PART_COST[TERMS] = {0, 20, 28, 36};
static const size_t LEAST_STEPS[TERMS] = {0, 1, 2, 4};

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

static void offer(const OpenPart *candidate, const Sample *samples, size_t last, Polynomial *best)
{
    double cost = candidate->fit.residual;
    for (int degree = 3; degree >= 1; degree--) {
        if (cost + PART_COST[degree] < best->cost &&
            last - candidate->first >= LEAST_STEPS[degree]) {
            double cubic = degree == 3 ? candidate->fit.upper[3][TERMS] : 0;
            double curvature =
                degree == 1
                    ? 0
                    : 2 * (candidate->fit.upper[2][TERMS] - candidate->fit.upper[2][3] * cubic);
            double length = samples[last].station - samples[candidate->first].station;
            *best = (Polynomial){cost + PART_COST[degree],
                                 candidate->first,
                                 degree,
                                 {curvature, curvature + 6 * cubic * length}};
        }
        cost += candidate->fit.diagonal[degree] * square(candidate->fit.upper[degree][TERMS]);
    }
}

/* Drops candidates that can never win and, to stay linear on a long element, the least likely. */
static size_t prune(OpenPart *candidates, size_t count, size_t last, double least)
{
    size_t kept = 0, worst = count;
    for (size_t i = 0; i < count; i++) {
        if (candidates[i].fit.residual > least + PART_COST[1])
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
        candidates[count] = (OpenPart){.first = last, .fit = {TERMS, .residual = parts[last].cost}};
        add_sample(&candidates[count++], &items[last], &items[last], weight);
    }
}

/* Two straights that do not line up are joined by an arc between their nearest samples. */
static Level arc_at_kink(const Sample *samples, const Polynomial *before, size_t joint, size_t last)
{
    const Sample *a = &samples[before->first], *b = &samples[joint], *c = &samples[last];
    double turn = (c->ordinate - b->ordinate) / (c->station - b->station) -
                  (b->ordinate - a->ordinate) / (b->station - a->station);
    double reach = lesser(b->station - a->station, c->station - b->station) / 5;
    return (Level){b->station - reach, b->station + reach, turn / (2 * reach), .straight = false};
}

/* Appends the levels of the part that ends at sample `last`. Those that meet are parted by a
 * short ramp, since a ramp is more easily dropped than found. */
static bool add_part(Pool *pool, const Sample *samples, const Polynomial *parts, size_t last,
                     bool final, LevelChain *chain)
{
    const Polynomial *part = &parts[last], *before = part->first ? &parts[part->first] : NULL;
    Level level = {samples[part->first].station, samples[last].station, part->curvature[0],
                   .straight = part->degree == 1};
    if (part->degree == 3) {
        Level joint = {level.start, level.start, level.curvature, .point = !before};
        if (before && before->degree == 3) {
            double reach =
                lesser(level.end - level.start, level.start - samples[before->first].station) / 8;
            joint = (Level){level.start - reach, level.start + reach,
                            (before->curvature[1] + level.curvature) / 2, .point = false};
        }
        if (!before || before->degree == 3)
            TRY(LIST_PUSH(pool, *chain, joint));
        Level end = {level.end, level.end, part->curvature[1], .point = true};
        return !final || LIST_PUSH(pool, *chain, end);
    }
    if (before && before->degree != 3) {
        Level *previous = &chain->items[chain->count - 1];
        double reach =
            lesser(lesser(previous->end - previous->start, level.end - level.start) / 4, 25);
        Level kink = arc_at_kink(samples, before, part->first, last);
        bool needs_arc = previous->straight && level.straight;
        reach = needs_arc ? 0.75 * (kink.end - kink.start) : reach;
        previous->end -= reach;
        level.start += reach;
        if (needs_arc)
            TRY(LIST_PUSH(pool, *chain, kink));
    }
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
    levels[count - 1] = (Level){from + quarter, straight.start - quarter, 0, .straight = false};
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
    while (found-- > 0)
        if (!add_part(pool, samples->list.items, parts, ends[found], found == 0, chain) ||
            !part_straights(pool, chain))
            return FAIL_MEMORY(context);
    for (size_t i = 0; i < chain->count; i++)
        chain->items[i].shape = shape;
    if (chain->count)
        chain->count = levels_tidy(chain->items, chain->count, rules->greatest_curvature);
    pool_release(pool, parts);
    pool_release(pool, ends);
    return chain->count > 0 ||
           FAIL(context, "the points are too few, or too rough, for a track this short");
}

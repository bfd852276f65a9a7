/* Second differences of the offsets see the error but hardly a fault of the line, which is smooth.
 * Their scale is taken to keep to one rung of a ladder, and to change rungs at a cost; the
 * likeliest path is found by the method of Viterbi (1967). */
#include "levels/local_scale.h"

#include "numerics/statistics.h"

#define RUNGS 12         /* the ladder spans 1/9 to 47 times the median */
#define USUAL_RUNG 4     /* that of the median */
#define RUNG_RATIO 1.73  /* smaller changes matter little, and would be read into noise */
#define CHANGE_COST 14.0 /* -2 log likelihood; steady noise pays it twice in under 1 % of lines */
#define TAIL_FREEDOM 8.0 /* of Student's t, so that one wild sample is not a stretch */
#define OVERLAP 0.5      /* neighbouring differences share samples, so each tells this much */
#define QUIET_SHARE 0.25 /* of the line that is at least as good as its usual best */
#define LEAST_COUNT 20   /* differences; fewer cannot pay for a change */

typedef struct {
    size_t sample;             /* in the middle */
    double size;               /* in its standard deviations under steady noise */
    unsigned char from[RUNGS]; /* the rung before, on the best path to each rung here */
    int rung;
} Difference;

static double difference_size(Noise noise, const Sample *const three[3])
{
    double share =
        (three[1]->station - three[0]->station) / (three[2]->station - three[0]->station);
    double factors[3] = {share - 1, 1, -share}, value = 0, variance = 0;
    for (int i = 0; i < 3; i++) {
        value += factors[i] * three[i]->offset;
        for (int j = 0; j < 3; j++)
            variance += factors[i] * factors[j] * noise_covariance(noise, three[i], three[j]);
    }
    return fabs(value) / sqrt(variance);
}

static size_t take_differences(Noise noise, const Samples *samples, Difference *differences)
{
    const Sample *items = samples->list.items, *three[3] = {NULL};
    size_t count = 0;
    for (const Sample *sample = items; sample < items + samples->list.count; sample++) {
        if (!sample_is_measured(sample))
            continue;
        three[0] = three[1];
        three[1] = three[2];
        three[2] = sample;
        if (three[0])
            differences[count++] = (Difference){.sample = (size_t)(three[1] - items),
                                                .size = difference_size(noise, three)};
    }
    return count;
}

static int cheapest(const double *costs)
{
    int best = USUAL_RUNG;
    for (int rung = 0; rung < RUNGS; rung++)
        if (costs[rung] < costs[best])
            best = rung;
    return best;
}

static void find_rungs(Difference *differences, size_t count, double usual)
{
    double costs[RUNGS] = {0}, scales[RUNGS];
    for (int rung = 0; rung < RUNGS; rung++)
        scales[rung] = usual * pow(RUNG_RATIO, rung - USUAL_RUNG);
    for (Difference *one = differences; one < differences + count; one++) {
        int best = cheapest(costs);
        double changed = costs[best] + CHANGE_COST;
        for (int rung = 0; rung < RUNGS; rung++) {
            double misfit =
                (TAIL_FREEDOM + 1) * log1p(square(one->size / scales[rung]) / TAIL_FREEDOM);
            one->from[rung] = (unsigned char)(costs[rung] <= changed ? rung : best);
            costs[rung] =
                lesser(costs[rung], changed) + OVERLAP * (misfit + 2 * rung * log(RUNG_RATIO));
        }
    }
    int rung = cheapest(costs);
    for (size_t i = count; i-- > 0;) {
        differences[i].rung = rung;
        rung = differences[i].from[rung];
    }
}

/* Gives each difference the rms of its stretch. */
static void average_stretches(Difference *differences, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        double squares = 0;
        for (end = first; end < count && differences[end].rung == differences[first].rung; end++)
            squares += square(differences[end].size);
        for (size_t i = first; i < end; i++)
            differences[i].size = sqrt(squares / (double)(end - first));
    }
}

static double size_quantile(const Difference *differences, size_t count, double share,
                            double *scratch)
{
    for (size_t i = 0; i < count; i++)
        scratch[i] = differences[i].size;
    return quantile(scratch, count, share);
}

/* A sample takes the largest scale of the differences that it is part of. */
static void set_scales(const Difference *differences, size_t count, double quiet, Samples *samples)
{
    for (size_t i = 0, at = 0; i < samples->list.count; i++) {
        while (at + 1 < count && differences[at].sample < i)
            at++;
        size_t before = at > 0 ? at - 1 : at, after = at + 1 < count ? at + 1 : at;
        double size = greater(differences[before].size, differences[after].size);
        samples->list.items[i].scale = greater(size / quiet, 1);
    }
}

static bool scale_samples(Pool *scratch, Noise noise, Samples *samples)
{
    Difference *differences = POOL_NEW(scratch, Difference, samples->list.count);
    double *values = POOL_NEW(scratch, double, samples->list.count);
    TRY(differences && values);
    for (size_t i = 0; i < samples->list.count; i++)
        samples->list.items[i].scale = 1;
    size_t count = take_differences(noise, samples, differences);
    /* Exact data have differences of next to nothing, which are not evidence of a change. */
    double usual = MAD_TO_SIGMA * size_quantile(differences, count, 0.5, values);
    if (count < LEAST_COUNT || !(usual > 0))
        return true;
    find_rungs(differences, count, usual);
    average_stretches(differences, count);
    double quiet = size_quantile(differences, count, QUIET_SHARE, values);
    double lowest_rung = usual * pow(RUNG_RATIO, -USUAL_RUNG);
    set_scales(differences, count, greater(quiet, lowest_rung), samples);
    return true;
}

bool find_local_scales(Context *context, Noise noise, Samples *samples)
{
    Pool scratch = {.owner = &context->pool};
    bool done = scale_samples(&scratch, noise, samples) || FAIL_MEMORY(context);
    pool_free(&scratch);
    return done;
}

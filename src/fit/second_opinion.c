#include "fit/second_opinion.h"

#include "fit/noise_policy.h"
#include "levels/model.h"
#include "levels/noise_estimate.h"
#include "levels/parallel_search.h"

#include <string.h>

#define MOST_SAMPLES 2500 /* a longer line shows its error well, and would take twice as long */
#define WORN_WANDER 0.03  /* m, the creep of a track that is long overdue for tamping */
#define WORN_REACH 40.0   /* m, likewise */
#define CLEAR_GAIN 6.0    /* in -2 log likelihood, odds of 20 to 1 */

typedef struct {
    LevelChain levels;
    Noise noise;
    double score;
} Opinion;

/* Each level is costed between its neighbours. */
static double structure_cost(const LevelSearch *search, const LevelChain *chain)
{
    double cost = 0;
    for (size_t i = 0; i + 1 < chain->count; i++) {
        Model pair = {.levels = {chain->items[i], chain->items[i + 1]}, .count = 2};
        cost += search->rules->structure_cost(&pair, search->traits) / 2;
    }
    return cost;
}

static bool score_opinion(const LevelSearch *search, Opinion *opinion)
{
    TRY(measure_misfit(search->context, search->rules, search->samples, &opinion->levels,
                       opinion->noise, &opinion->score));
    opinion->score += structure_cost(search, &opinion->levels);
    return true;
}

/* Searches a copy of the levels under an assumed noise, and again under what that leaves. */
static bool form_opinion(const Fitter *fitter, Noise assumed, Opinion *opinion)
{
    LevelSearch search = fitter->search;
    const LevelChain *levels = &fitter->line->plan.levels;
    double freedom = 0;
    *opinion = (Opinion){.noise = assumed};
    if (!LIST_RESERVE(search.pool, opinion->levels, levels->count))
        return FAIL_MEMORY(search.context);
    memcpy(opinion->levels.items, levels->items, levels->count * sizeof(Level));
    opinion->levels.count = levels->count;
    for (int round = 0; round < 2; round++) {
        search.noise = roughened_noise(opinion->noise);
        TRY(search_levels(&search, false, &opinion->levels));
        if (round == 0 && opinion->levels.count == levels->count) {
            opinion->score = INFINITY;
            return true;
        }
        TRY(estimate_noise(search.context, search.rules, search.samples, &opinion->levels,
                           &opinion->noise, &freedom));
    }
    return score_opinion(&search, opinion);
}

/* Takes the opinion that starts from an assumed noise, if it clearly beats the line's own. */
static bool weigh_opinion(Fitter *fitter, Noise assumed, bool *changed)
{
    PartFit *line = fitter->line;
    Opinion own = {.levels = line->plan.levels, .noise = line->noise}, other;
    TRY(form_opinion(fitter, assumed, &other));
    if (isinf(other.score))
        return true;
    TRY(score_opinion(&fitter->search, &own));
    if (other.score < own.score - CLEAR_GAIN) {
        line->plan.levels = other.levels;
        line->noise = other.noise;
        *changed = true;
    }
    return true;
}

bool seek_second_opinion(Fitter *fitter, bool *changed)
{
    Noise noise = fitter->line->noise;
    const Samples *samples = &fitter->line->samples;
    *changed = false;
    if (fitter->search.traits.drawn || !isnan(fitter->options->tolerance) ||
        samples->list.count > MOST_SAMPLES)
        return true;
    Noise plain = {.white = greater(noise.white, first_noise(0, samples->spacing).white)};
    Noise worn = {.white = noise.white, .wander = WORN_WANDER, .reach = WORN_REACH};
    if (noise.wander > WORN_WANDER)
        return weigh_opinion(fitter, plain, changed);
    return greater(noise.wander, noise.drift) > WORN_WANDER / 2 ||
           weigh_opinion(fitter, worn, changed);
}

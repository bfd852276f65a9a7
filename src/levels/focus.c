#include "levels/focus.h"

#include <string.h>

#define MARGIN_SAMPLES 40 /* an outer level with fewer does not hold the window's end firmly */
#define OUTER_SAMPLES 120 /* more of an outer level add little */
#define FIRM_SAMPLES 12   /* three times the parameters of a level and its ramp */
#define MOST_AROUND 3 /* levels on either side; more cost half as much again, and gain nothing */
#define WORST_ODDNESS 1e12 /* stands for an infinite one, so that scores can be subtracted */

_Static_assert(2 * MOST_AROUND + 1 + MOST_NEW_LEVELS <= MAX_MODEL_LEVELS,
               "a model holds an edited range");

static bool is_short(const LevelSearch *search, const Level *level)
{
    return level_length(level) < MARGIN_SAMPLES * search->samples->spacing;
}

/* Whether the samples between two stations are too few to hold an outer level, which would then
 * bend to any edit beside it. */
static bool is_loose(const Samples *samples, const Level *outer, double from, double to)
{
    size_t count = 0, end = sample_at(samples, to);
    for (size_t i = sample_at(samples, from); i < end && count < FIRM_SAMPLES; i++)
        count += sample_is_measured(&samples->list.items[i]);
    return outer->point || count < FIRM_SAMPLES;
}

Range range_around(const LevelSearch *search, const LevelChain *chain, size_t focus)
{
    size_t count = chain->count;
    const Level *levels = chain->items;
    /* The level and the one across its junction, with one more on either side. */
    Range range = {.first = focus > 2 ? focus - 2 : 0,
                   .last = focus + 1 < count ? focus + 1 : focus};
    if (range.first > 0 && is_short(search, &levels[range.first]) &&
        is_short(search, &levels[range.first + 1]))
        range.first--;
    if (range.last + 1 < count && is_short(search, &levels[range.last]))
        range.last++;
    while (range.first > 0 && focus - range.first < MOST_AROUND &&
           is_loose(search->samples, &levels[range.first], levels[range.first].start,
                    levels[focus - 1].start))
        range.first--;
    while (range.last + 1 < count && range.last - focus < MOST_AROUND &&
           is_loose(search->samples, &levels[range.last], levels[focus + 1].start,
                    levels[range.last].end))
        range.last++;
    return range;
}

bool open_range(const LevelSearch *search, const LevelChain *chain, Range range, size_t focus,
                Window *window)
{
    const Level *first = &chain->items[range.first], *last = &chain->items[range.last];
    double reach = OUTER_SAMPLES * search->samples->spacing;
    const Samples *samples = search->samples;
    double from = first->start, to = last->end;
    /* Counted in samples that exist, so that a gap does not leave a level without any. */
    size_t before = sample_at(samples, first->end - reach);
    size_t after = sample_at(samples, last->start + reach);
    while (before > 0 && samples->list.items[before].weight == 0)
        before--;
    while (after < samples->list.count && samples->list.items[after].weight == 0)
        after++;
    if (range.first + 1 < focus && before > MARGIN_SAMPLES)
        from = greater(from, samples->list.items[before - MARGIN_SAMPLES].station);
    if (range.last > focus && after + MARGIN_SAMPLES < samples->list.count)
        to = lesser(to, samples->list.items[after + MARGIN_SAMPLES].station);
    TRY(window_open(search->context, window, samples, first, range.last + 1 - range.first, from, to,
                    search->noise));
    keep_holds(&search->holds, window->model.levels, window->model.count);
    window->model.first_anchored = range.first > 0 && is_loose(samples, first, from, first->end);
    window->model.last_anchored =
        range.last + 1 < chain->count && is_loose(samples, last, last->start, to);
    model_number_parameters(&window->model);
    return true;
}

/* The outer levels saw only part of what holds them, so they keep their curvature. */
bool splice_range(const LevelSearch *search, LevelChain *chain, Range range, const Model *model)
{
    size_t after = chain->count - 1 - range.last;
    size_t total = range.first + model->count + after;
    if (!LIST_RESERVE(search->pool, *chain, total))
        return FAIL_MEMORY(search->context);
    Level *levels = &chain->items[range.first];
    Level old_first = *levels, old_last = chain->items[range.last];
    memmove(levels + model->count, &chain->items[range.last + 1], after * sizeof *levels);
    memcpy(levels, model->levels, model->count * sizeof *levels);
    chain->count = total;
    Level *last = &levels[model->count - 1];
    levels->start = old_first.start;
    last->end = old_last.end;
    if (range.first > 0 && !levels->straight)
        levels->curvature = old_first.curvature;
    if (after > 0 && !last->straight)
        last->curvature = old_last.curvature;
    return true;
}

double model_score(const LevelSearch *search, const Model *model)
{
    return model->cost + search->rules->structure_cost(model, search->traits) +
           lesser(search->rules->oddness(model, search->traits), WORST_ODDNESS);
}

void enter_contest(Model *model, void *data)
{
    Contest *contest = data;
    const LevelSearch *search = contest->search;
    if (!try_keep_holds(&search->holds, model->levels, model->count))
        return;
    model_number_parameters(model);
    if (model->parameter_count >= contest->window->sample_count &&
        model->parameter_count > contest->window->model.parameter_count)
        return;
    double goal = contest->score - search->rules->structure_cost(model, search->traits);
    if (goal < 0)
        return;
    window_solve(contest->window, model, SEARCH_PRECISION, goal);
    if (model->cost + search->rules->oddness(model, search->traits) < goal) {
        contest->best = *model;
        contest->score = model_score(search, model);
        contest->found = true;
    }
}
